"""Figures of stored results. `harness.plots` offers the same ones for a notebook."""

from .files import write_comparison, write_plots

__all__ = ["write_comparison", "write_plots"]
