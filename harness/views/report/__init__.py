"""report.html."""

from pathlib import Path

from ...store.results import Results


def write_report(results: Results) -> Path:
    path = results.folder / "report.html"
    path.write_text("<!doctype html><meta charset=utf-8>" + results.verdicts.to_html(), encoding="utf-8")
    return path
