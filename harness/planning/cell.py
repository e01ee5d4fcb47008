"""The small records that a plan is made of."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=repr).encode()).hexdigest()


@dataclass(frozen=True)
class DataSpec:
    """A data file and how to read it."""

    path: str  # absolute, or a bundled name
    options: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class ProblemSpec:
    use: Any  # a registered name, file.py:function, or the builder itself
    label: str
    written: Mapping[str, Any]  # the entry as a config would write it
    arguments: Mapping[str, Any]  # for the builder, but for the data
    data: DataSpec | None = None
    place: tuple[str | None, int | None] = (None, None)  # the config's file and line

    @cached_property
    def key(self) -> str:
        return digest(self.use, self.arguments, self.data and (self.data.path, self.data.options))


@dataclass(frozen=True, eq=False)
class AlgorithmSpec:
    use: Any  # a registered name, file.py:function, or the solver itself
    label: str
    claims: tuple[Any, ...]
    implied: bool = False  # the claims are the algorithm's own, and were not written out
    arguments: Mapping[str, Any] = field(default_factory=dict)  # for the solver
    options: Mapping[str, Any] = field(default_factory=dict)  # for the theorems
    slack: float = 1.0
    batch: bool = False
    iterations: int | None = None
    expect: str = "holds"
    written: Mapping[str, Any] = field(default_factory=dict)

    def incidental(self, kind: str) -> bool:
        """Whether a claim of this kind gets a row only where it applies, as nobody asked for it by name."""
        return self.implied and kind in ("lower", "invariant")


@dataclass(frozen=True, eq=False)
class Cell:
    problem: ProblemSpec
    algorithm: AlgorithmSpec
    guarantees: tuple[Any, ...]
    iterations: int
    repeats: int | None
    seed: int

    @property
    def entropy(self) -> int:
        """The seed of the cell's random stream: a function of the config's seed and the cell's names."""
        return int(digest(self.seed, self.problem.label, self.algorithm.label)[:32], 16)
