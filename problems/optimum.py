"""A certified optimum."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .data import Array
from .errors import InputError


@dataclass(frozen=True, eq=False)
class Optimum:
    """low ≤ f* ≤ high, where high is the value at the feasible `point`, within `distance` of a minimiser."""

    low: float
    high: float
    point: Array
    distance: float = np.inf

    def __post_init__(self) -> None:
        if not all(isinstance(end, float) or np.ndim(end) == 0 for end in (self.low, self.high)):
            raise InputError(
                "Optimum takes two numbers and then the point, as in Optimum(low, high, point). "
                "For a known optimum, write Optimum.exact(point, value)"
            )

    @classmethod
    def exact(cls, point: Array, value: float) -> Optimum:
        """An optimum known in closed form."""
        return cls(float(value), float(value), np.asarray(point, dtype=float), 0.0)

    @property
    def width(self) -> float:
        return self.high - self.low

    def tightened(self, other: Optimum) -> Optimum:
        """What two certificates show together."""
        better = min(self, other, key=lambda optimum: optimum.width)
        return Optimum(max(self.low, other.low), better.high, better.point, better.distance)
