"""The exact worst case of a fixed-step method, read off its code."""

from .certificate import Certificate, certify

__all__ = ["Certificate", "certify"]
