"""The corners of the hypercube. The set is not convex, so only rounding methods apply to it."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..arrays import Norm, length
from ..data import Array
from ..errors import InputError
from .base import Domain


@dataclass(frozen=True, eq=False)
class Corners(Domain):
    """{−1, 1}^n."""

    n: int
    kind: ClassVar[str] = "non-convex set of sign vectors"

    def offers(self, oracle: str) -> bool:
        return False

    def middle(self) -> Array:
        return np.ones(self.n)

    def project(self, x: Array) -> Array:
        return np.where(x < 0, -1.0, 1.0)

    def rescaled(self, factor: float) -> Domain:
        raise InputError("sign vectors cannot be rescaled; leave out x_scale")

    def reach(self, x: Array, norm: Norm = "l2") -> float:
        return float(length(np.abs(x) + 1) if norm == "l2" else np.sum(np.abs(x) + 1))
