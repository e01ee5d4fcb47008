"""A task's members and oracles, as lines of numbers."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from pydantic_core import from_json, to_json

from ...algorithms.task import Task
from ...problems.arrays import DOUBLE, dense
from ...problems.data import Array
from ...problems.errors import suggestion

# What each oracle takes after its name: a step, an index from 0, a point, or a vector of K's range.
SIGNATURES = {
    **dict.fromkeys(("value", "grad", "project", "lmo", "separate", "stochastic_grad", "hessian"), "x"),
    **dict.fromkeys(
        ("precondition", "operator", "interior", "barrier", "barrier_grad", "barrier_hessian"), "x"
    ),
    **dict.fromkeys(("prox", "prox_f"), "step x"),
    **dict.fromkeys(("prox_g", "prox_g_conjugate"), "step y"),
    **dict.fromkeys(("partial", "component_grad"), "index x"),
    **dict.fromkeys(("hessp", "barrier_solve"), "x x"),
    "mirror_step": "step x x",
    "adjoint": "y",
}
OTHERS = ("next", "get", "report", "result", "decline")

NAN, INFINITY = b"NI"  # the letters by which JSON shows them
COMMAS_TO_SPACES = bytes.maketrans(b",", b" ")
# Whatever is no part of a number becomes a character that JSON refuses.
AS_JSON = bytes(c if c in b"0123456789+-.eE\r" else ord("," if c == ord(" ") else "?") for c in range(256))

Answerer = Callable[[bytes], bytes]  # from the numbers of a request to its reply


class Malformed(Exception):
    """What is wrong with a request."""


def encoded(value: Any) -> bytes:
    """Arrays go row by row, pairs one after the other, and complex numbers as real and imaginary parts."""
    if type(value) is np.ndarray and value.dtype is DOUBLE and value.ndim == 1:
        text = to_json(value.tolist())  # the shortest digits that round-trip, many times faster than repr
        if NAN in text or INFINITY in text:
            return " ".join(map(repr, value.tolist())).encode()
        return text.translate(COMMAS_TO_SPACES, b"[]")
    if value is None or isinstance(value, str):
        return (value or "none").encode()
    if isinstance(value, tuple | list):
        return b" ".join(map(encoded, value))
    array = np.asarray(dense(value) if hasattr(value, "toarray") else value).ravel()
    if array.dtype.kind not in "biufc":
        raise Malformed("that is neither numbers nor a word")
    if array.dtype.kind in "biu":
        return " ".join(map(str, array.astype(int).tolist())).encode()
    return encoded(array.astype(complex if array.dtype.kind == "c" else float).view(DOUBLE))


def decoded(text: bytes) -> Array:
    try:  # most lines are a JSON list, but for the commas
        return np.array(from_json(b"[%b]" % text.translate(AS_JSON)), np.float64)
    except (ValueError, OverflowError):
        pass
    try:
        return np.array([float(word) for word in text.split()])
    except ValueError as error:
        raise Malformed(f"{str(error).rpartition(': b')[2]} is not a decimal number") from None


class Wire:
    def __init__(self, task: Task) -> None:
        self.task, start = task, task.x0
        self.parts: Sequence[Array] = start if isinstance(start, tuple) else [start]
        self.sizes = [part.size * (1 + np.iscomplexobj(part)) for part in self.parts]
        self.flat = len(self.parts) == 1 and start.ndim == 1 and not np.iscomplexobj(start)
        self.n = sum(self.sizes)

    @cached_property
    def _seed(self) -> int:
        return int(self.task.rng.integers(2**31))

    @cached_property
    def _range(self) -> int:
        return self.task.operator.shape[0] if "operator" in dir(self.task) else self.n  # pyright: ignore

    def get(self, name: str) -> bytes:
        if name == "seed":
            return encoded(self._seed)
        first, *rest = name.split(".")
        if first.startswith("_"):
            raise Malformed(f"the task has no {first}")
        value = getattr(self.task, first)
        if name == "penalty.groups" and hasattr(value, "groups"):  # the group of each column
            owners = np.repeat(np.arange(len(value.groups)), [len(group) for group in value.groups])
            return encoded(owners[np.argsort(np.concatenate(value.groups))])
        for owner, part in zip((first, *rest), rest, strict=False):
            if part.startswith("_") or not hasattr(value, part):
                public = [each for each in dir(value) if not each.startswith("_")]
                raise Malformed(f"{owner} has no {part}. {suggestion(part, public)}".strip())
            value = getattr(value, part)
        return encoded(value)

    def _shaped(self, numbers: Array) -> Any:
        if self.flat:
            return numbers
        pieces = np.split(numbers, np.cumsum(self.sizes)[:-1])
        parts = [a.view(like.dtype).reshape(like.shape) for a, like in zip(pieces, self.parts, strict=True)]
        return parts[0] if len(parts) == 1 else tuple(parts)

    def _numbers(self, text: bytes, count: int, layout: str) -> Array:
        numbers = decoded(text)
        if len(numbers) != count:
            raise Malformed(
                f"it has {len(numbers)} numbers, and {count} are expected ({layout}; x has {self.n})"
            )
        return numbers

    def point(self, text: bytes) -> Any:
        return self._shaped(self._numbers(text, self.n, "x"))

    def _oracle(self, name: str) -> Callable[..., object]:
        if name in ("operator", "adjoint"):
            return self.task.operator.matvec if name == "operator" else self.task.operator.rmatvec
        return getattr(self.task, name)

    def _index(self, name: str, number: float) -> int:
        limit = self.n if name == "partial" else self.task.components
        if not (number.is_integer() and 0 <= number < limit):
            raise Malformed(f"the index must be a whole number from 0 to {limit - 1}")
        return int(number)

    def answerer(self, name: str) -> Answerer:
        """It is made once a task, since a run asks the same few questions thousands of times."""
        if (layout := SIGNATURES.get(name)) is None:
            raise Malformed(f"there is no such request. {suggestion(name, [*SIGNATURES, *OTHERS])}".strip())
        oracle, kinds = self._oracle(name), layout.split()
        if layout == "x":
            return lambda text: encoded(oracle(self.point(text)))
        scalars = {"step": len(self.parts), "index": 1}.get(kinds[0], 0)
        size, vectors = self._range if kinds[-1] == "y" else self.n, len(kinds) - bool(scalars)
        count, plain = scalars + vectors * size, self.flat or kinds[-1] == "y"
        one_step = plain and kinds[0] == "step" and scalars == vectors == 1

        def answer(text: bytes) -> bytes:
            numbers = self._numbers(text, count, layout)
            if one_step:
                return encoded(oracle(numbers[1:], numbers.item(0)))
            pieces = numbers[scalars:].reshape(vectors, size)
            arguments: list[Any] = list(pieces if plain else map(self._shaped, pieces))
            if kinds[0] == "index":
                arguments.append(self._index(name, numbers.item(0)))
            elif scalars:
                arguments.append(numbers.item(0) if scalars == 1 else numbers[:scalars])
            return encoded(oracle(*arguments))

        return answer
