"""Readers of data files. Each returns a type from `problems.data` or raises `InputError`."""

from .text import read_bytes, read_text

__all__ = ["read_bytes", "read_text"]
