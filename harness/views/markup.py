"""Tables as Markdown, LaTeX and CSV, in which every cell stays text."""

import re
from collections.abc import Sequence

from ..store.tables import field, printable

Rows = Sequence[Sequence[str]]  # the first is the heading

LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "²": "$^2$", "−": "$-$",
    "√": r"$\surd$", "ε": r"$\varepsilon$",
    "∇": r"$\nabla$", "×": r"$\times$", "∫": r"$\int$", "α": r"$\alpha$", "β": r"$\beta$", "κ": r"$\kappa$",
    "ν": r"$\nu$", "φ": r"$\varphi$",
}  # fmt: skip


def markdown_text(text: str) -> str:
    entities = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}
    return re.sub(
        r"[\\`*_\[\]|~$#!<>&]", lambda match: entities.get(match[0], "\\" + match[0]), printable(text)
    )


def markdown_table(rows: Rows) -> str:
    lines = ["| " + " | ".join(map(markdown_text, row)) + " |" for row in rows]
    return "\n".join([lines[0], "|" + "---|" * len(rows[0]), *lines[1:]])


def latex_table(rows: Rows) -> str:
    lines = [
        " & ".join("".join(LATEX.get(c, c) for c in printable(text)) for text in row) + r" \\" for row in rows
    ]
    opening = r"\begin{tabular}{" + "l" * len(rows[0]) + "}"
    return "\n".join([opening, r"\hline", lines[0], r"\hline", *lines[1:], r"\hline", r"\end{tabular}"])


def csv_table(rows: Rows) -> str:
    return "\n".join(",".join(map(field, row)) for row in rows)
