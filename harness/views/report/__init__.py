"""report.html: one file that needs no network, made from the store alone."""

from .page import write_report

__all__ = ["write_report"]
