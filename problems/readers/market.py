"""Matrix Market text. It is parsed here so that a fault has a line, and no entry is counted twice."""

from collections.abc import Iterator

import numpy as np

from .. import limits
from ..data import Matrix
from ..errors import InputError
from .parsing import Line, budget, lines, quoted

# What an entry is multiplied by in its mirror image; 0 where there is none.
_MIRROR = {"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}


def looks_like(text: str) -> bool:
    return text[:200].lstrip().lower().startswith(("%%matrixmarket", "%matrixmarket"))


def parse(text: str, path: str) -> Matrix:
    """A dense array from the `array` layout, a sparse one from `coordinate`."""
    budget(text, path, per_character=3, per_line=350)
    banner = next(lines(text, path), Line("", 1, path))
    words = banner.text.lower().split()
    if not looks_like(text) or len(words) != 5 or words[1] != "matrix":
        raise banner.error("the first line must be like `%%MatrixMarket matrix coordinate real general`.")
    layout, field, symmetry = words[2:]
    for word, valid in (
        (layout, ["coordinate", "array"]),
        (field, ["real", "double", "integer"] + ["pattern"] * (layout == "coordinate")),
        (symmetry, list(_MIRROR)),
    ):
        if word not in valid:
            raise banner.error(f"{quoted(word)} matrices are not read. Use one of: {', '.join(valid)}.")
    body = lines(text, path, ("%",))
    sizes = next(body, banner)
    tokens = sizes.text.split()
    if len(tokens) != (2 if layout == "array" else 3):
        wanted = "rows and columns" if layout == "array" else "rows, columns and entries"
        raise sizes.error(f"the sizes are missing. After the comments, give the numbers of {wanted}.")
    shape = sizes.size(tokens[0], "the number of rows"), sizes.size(tokens[1], "the number of columns")
    if _MIRROR[symmetry] and shape[0] != shape[1]:
        raise sizes.error(f"a {symmetry} matrix must be square. Correct the sizes, or write `general`.")
    if layout == "array":
        return _dense(body, sizes, shape, _MIRROR[symmetry])
    count = sizes.whole(tokens[2], "the number of entries")
    limits.enforce("memory", 350 * count, "the memory for its entries, in bytes,", path, sizes.number)
    return _sparse(body, sizes, shape, count, _MIRROR[symmetry], field == "pattern")


def _dense(body: Iterator[Line], sizes: Line, shape: tuple[int, int], mirror: int) -> Matrix:
    rows, columns = shape
    limits.enforce("memory", 48 * rows * columns, "the matrix's memory, in bytes,", sizes.path, sizes.number)
    values = [line.real(token, "an entry") for line in body for token in line.text.split()]
    _require_count(len(values), rows * (rows + mirror) // 2 if mirror else rows * columns, sizes)
    if not mirror:
        return np.array(values).reshape(columns, rows).T.copy()
    matrix = np.zeros(shape)
    j, i = np.triu_indices(rows, 0 if mirror > 0 else 1)  # the lower triangle, column by column
    matrix[j, i] = mirror * np.array(values)
    matrix[i, j] = values
    return matrix


def _sparse(
    body: Iterator[Line], sizes: Line, shape: tuple[int, int], count: int, mirror: int, pattern: bool
) -> Matrix:
    from scipy import sparse

    entries: dict[tuple[int, int], float] = {}
    for line in body:
        tokens = line.text.split()
        if len(tokens) != (2 if pattern else 3):
            wanted = "row column" if pattern else "row column value"
            raise line.error(f"{quoted(line.text)} is not an entry. Write `{wanted}`.")
        i = line.whole(tokens[0], "the row", 1, shape[0]) - 1
        j = line.whole(tokens[1], "the column", 1, shape[1]) - 1
        value = 1.0 if pattern else line.real(tokens[2], "the value")
        if (i, j) in entries:
            raise line.error(f"entry ({i + 1}, {j + 1}) is given twice. Keep one line, with the value meant.")
        entries[i, j] = value
        if mirror and entries.get((j, i), mirror * value) != mirror * value:
            raise line.error(f"entry ({i + 1}, {j + 1}) breaks the banner's symmetry. Write `general` there.")
    _require_count(len(entries), count, sizes)
    if mirror:
        entries |= {(j, i): mirror * value for (i, j), value in entries.items()}
    places = np.array(list(entries), dtype=np.int64).reshape(-1, 2)
    return sparse.csr_array((np.fromiter(entries.values(), float), tuple(places.T)), shape=shape)


def _require_count(found: int, claimed: int, sizes: Line) -> None:
    if found != claimed:
        cause = f"these sizes call for {claimed} entries, but {found} follow."
        raise InputError(f"{cause} Fetch the whole file, or correct the sizes.", sizes.path, sizes.number)
