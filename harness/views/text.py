"""Tables for the terminal. Colour is dropped by click where the output is not one."""

from collections.abc import Sequence

import click

from ..store.tables import printable

COLOURS = {"violated": "red", "error": "magenta", "inconclusive": "yellow", "holds": "green"}


def columns(rows: Sequence[Sequence[str]], indent: str = "") -> str:
    """Left-aligned columns, with the first row as their heading."""
    cells = [[printable(text) for text in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]

    def styled(text: str, width: int, heading: bool) -> str:
        colour = COLOURS.get(text)
        return (click.style(text, fg=colour, bold=heading) if colour or heading else text) + " " * (
            width - len(text)
        )

    return "\n".join(
        (
            indent + "  ".join(styled(text, width, i == 0) for text, width in zip(row, widths, strict=True))
        ).rstrip()
        for i, row in enumerate(cells)
    )


def shortened(text: str, length: int = 60) -> str:
    return text if len(text) <= length else text[: length - 3] + "..."
