"""LIBSVM and SVMlight text: a label, then `index:value` pairs, on each line."""

import re
from array import array

import numpy as np

from .. import limits
from ..data import Matrix
from ..errors import InputError
from .parsing import Line, budget, lines, quoted

_ROW = re.compile(r"^[ \t]*+[^\s,;#]++(?:[ \t]++(?:qid|-?\d++):[^\s,;:]*+)++[ \t]*+(?:#|$)", re.MULTILINE)
_PLAIN_PAIRS = re.compile(r"(?:[0-9]{1,9}:[-+.0-9eE]++\s*+)*+")


def looks_like(text: str) -> bool:
    """Whether a line near the top is a label followed by pairs."""
    return _ROW.search(text, 0, 1 << 20) is not None


def parse(text: str, path: str) -> tuple[Matrix, list[str], list[int], int]:
    """The sparse features, each row's label and line, and the index of the first feature (0 or 1)."""
    from scipy import sparse

    budget(text, path, per_character=8, per_line=200)
    labels, numbers = [], []
    starts, indices, values = [0], array("q"), array("d")
    for line in lines(text, path, ("#",)):
        label, *rest = line.text.partition("#")[0].split(None, 1)
        if ":" in label or "," in label:
            raise line.error(
                f"the row begins with {quoted(label)}. Begin it with one label, as in `1 3:0.5`."
            )
        row_indices, row_values = _pairs(rest[0] if rest else "", line)
        if len(set(row_indices)) < len(row_indices):
            ordered = sorted(row_indices)
            twice = next(index for k, index in enumerate(ordered) if index == ordered[k + 1])
            raise line.error(f"feature {twice} is given twice in this row. Delete one of the two.")
        limits.enforce("dimension", max(row_indices, default=0), "a feature's index", path, line.number)
        indices.extend(row_indices)
        values.extend(row_values)
        starts.append(len(indices))
        labels.append(label)
        numbers.append(line.number)
    if not indices:
        raise InputError("no row has a feature. A LIBSVM row looks like `1 3:0.5 7:2`.", path)
    columns, entries = np.asarray(indices), np.asarray(values)
    if not np.isfinite(entries).all():
        at = int(np.argmin(np.isfinite(entries)))
        raise InputError(
            f"feature {columns[at]} is too large for a float. Correct or rescale it.",
            path,
            numbers[int(np.searchsorted(starts, at, side="right")) - 1],
        )
    first = min(int(columns.min()), 1)
    columns -= first
    features = sparse.csr_array((entries, columns, starts), shape=(len(labels), int(columns.max()) + 1))
    features.sort_indices()
    return features, labels, numbers, first


def _pairs(text: str, line: Line) -> tuple[list[int], list[float]]:
    if _PLAIN_PAIRS.fullmatch(text):
        tokens = text.replace(":", " ").split()
        try:
            return list(map(int, tokens[::2])), list(map(float, tokens[1::2]))
        except ValueError:
            pass  # the slow way below names the culprit
    indices, values = [], []
    for pair in text.split():
        index, colon, value = pair.partition(":")
        if not colon:
            raise line.error(f"{quoted(pair)} is not a pair. Write index:value, with no space inside.")
        if index != "qid":
            indices.append(line.size(index, "a feature's index", low=0))
            values.append(line.real(value, f"feature {indices[-1]}"))
    return indices, values
