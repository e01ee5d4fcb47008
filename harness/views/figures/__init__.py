"""Figures of stored results."""

from collections.abc import Sequence
from pathlib import Path

from ...store.folder import file_stem
from ...store.results import Results
from ..comparison import Regression


def write_plots(
    results: Results, formats: Sequence[str] = ("png", "svg"), by: str = "iterations"
) -> list[Path]:
    """The worst ratio over k, for the first guarantee."""
    from matplotlib.figure import Figure

    folder, files = results.folder / "plots", []
    folder.mkdir(exist_ok=True)
    for guarantee in list(results.run["guarantees"])[:1]:
        figure = Figure()
        ax = figure.subplots()
        trace = results.traces[results.traces["guarantee"] == guarantee]
        ax.semilogx(
            trace["k" if by == "iterations" else "oracle_calls"], trace["measured"] / trace["bound"], "."
        )
        for form in formats:
            files.append(folder / f"{file_stem(guarantee)}.{form}")
            figure.savefig(files[-1])
    return files


def write_comparison(old: Results, new: Results, regressions: Sequence[Regression], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
