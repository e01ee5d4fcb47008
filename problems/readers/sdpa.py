"""Semidefinite programs in the SDPA sparse format (`.dat-s`)."""

import itertools
import math
import re
from collections.abc import Iterator
from typing import Literal

import numpy as np

from .. import limits
from ..data import Matrix, SemidefiniteProgram
from ..errors import InputError
from . import bundled
from .parsing import Line, as_float, budget, lines, quoted, reader
from .text import read_text

_PUNCTUATION = str.maketrans("{}(),", "     ")
_REMARK = re.compile(r'[="*#]')

Entries = dict[tuple[int, int, int], float]  # by matrix, row and column, in one block's upper triangle


@reader
def read_sdp(path: str, *, format: Literal["sdpa"] | None = None) -> SemidefiniteProgram:
    """The program in an SDPA sparse file. An entry may be in either triangle, or twice with one value."""
    bundled.refuse(path, "a semidefinite program")
    text = read_text(path)
    budget(text, path, per_character=20, per_line=300)
    if marker := re.search(r"^\*INTEGER\*?[ \t]*$", text, re.MULTILINE):
        cause = "integer variables are not supported. Delete this section to solve the relaxation."
        raise InputError(cause, path, text.count("\n", 0, marker.start()) + 1)
    body = lines(text, path, ('"', "*", "#"))
    count, blocks = _count(body, "the number of variables", path), _count(body, "the number of blocks", path)
    limits.enforce("memory", blocks * (8 * count + 1000), "the memory for its blocks, in bytes,", path)
    sizes = tuple(_block_size(line, token) for line, token in _header(body, blocks, "the block sizes", path))
    limits.enforce("memory", 8 * sum(map(_length, sizes)), "the memory for one matrix, in bytes,", path)
    cost = [line.real(token, "a cost") for line, token in _header(body, count, "the costs", path)]
    entries = _entries(body, count, sizes)
    listed = {matrix for block in entries for matrix, _, _ in block}
    if absent := next((k for k in range(1, count + 1) if k not in listed), None):
        raise InputError(
            f"matrix {absent} of {count} has no entry, so the file looks truncated. "
            f"Fetch the whole file, or add `{absent} 1 1 1 0` if that matrix is zero.",
            path,
        )
    flattened = tuple(_block(block, size, count) for block, size in zip(entries, sizes, strict=True))
    return SemidefiniteProgram(np.array(cost), sizes, flattened)


def _tokens(line: Line) -> list[str]:
    return _REMARK.split(line.text, maxsplit=1)[0].translate(_PUNCTUATION).split()


def _header(body: Iterator[Line], count: int, what: str, path: str) -> list[tuple[Line, str]]:
    """The next `count` numbers, which may run over several lines and be followed by text."""
    found: list[tuple[Line, str]] = []
    for line in body:
        tokens = _tokens(line)
        numbers = list(itertools.takewhile(lambda token: as_float(token) is not None, tokens))
        found += [(line, token) for token in numbers]
        if len(found) == count:
            return found
        if len(found) > count:
            raise line.error(f"{len(found)} numbers stand for {what}, not {count}. Correct the SDPA header.")
        if len(numbers) < len(tokens):
            raise line.error(
                f"{quoted(tokens[len(numbers)])} stands where an SDPA file has {what}. "
                "Write a number, or begin a comment with *."
            )
    raise InputError(f"the file ends before {what}. Fetch the whole file.", path)


def _count(body: Iterator[Line], what: str, path: str) -> int:
    [(line, token)] = _header(body, 1, what, path)
    return line.size(token, what)


def _block_size(line: Line, token: str) -> int:
    size = line.whole(token, "a block's size", -math.inf)
    if size == 0:
        raise line.error("a block's size is 0. Remove the block, or correct its size.")
    limits.enforce("dimension", abs(size), "a block's size", line.path, line.number)
    return size


def _length(size: int) -> int:
    """The length of a block once flattened."""
    return size * size if size > 0 else -size


def _entries(body: Iterator[Line], count: int, sizes: tuple[int, ...]) -> list[Entries]:
    entries: list[Entries] = [{} for _ in sizes]
    for line in body:
        if not (tokens := _tokens(line)):
            continue
        if len(tokens) != 5:
            raise line.error(f"{quoted(line.text)} is not an entry. Write `matrix block row column value`.")
        matrix = line.whole(tokens[0], "the matrix's number", 0, count)
        block = line.whole(tokens[1], "the block's number", 1, len(sizes)) - 1
        i, j = sorted(line.whole(token, "a row or column", 1, abs(sizes[block])) for token in tokens[2:4])
        value = line.real(tokens[4], "the value")
        if sizes[block] < 0 and i != j:
            raise line.error(f"block {block + 1} is diagonal. Remove this entry, or make its size positive.")
        if (earlier := entries[block].setdefault((matrix, i - 1, j - 1), value)) != value:
            raise line.error(
                f"entry ({i}, {j}) of matrix {matrix}, block {block + 1}, is given twice, "
                f"as {earlier!r} and {value!r}. Keep one line."
            )
    return entries


def _block(entries: Entries, size: int, count: int) -> Matrix:
    from scipy import sparse

    if size > 0:
        entries = entries | {(matrix, j, i): value for (matrix, i, j), value in entries.items()}
    matrix, i, j = np.array(list(entries), dtype=np.int64).reshape(-1, 3).T
    places = matrix, (i * size + j if size > 0 else i)
    block = sparse.csr_array((np.fromiter(entries.values(), float), places), shape=(count + 1, _length(size)))
    block.eliminate_zeros()
    return block
