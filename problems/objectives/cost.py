"""The linear cost of a program, and the instances whose constraints are their own."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Norm
from ..data import Array
from ..domains import Domain
from ..errors import InputError
from ..instance import Instance
from .base import Objective


class OwnDomain(Instance):
    """An instance that another domain would turn into a different problem."""

    def on(self, domain: Domain) -> Instance:
        raise InputError("its constraints are part of the problem; leave out domain")


@dataclass(frozen=True, eq=False)
class Cost(Objective):
    """vector·x + constant."""

    vector: Array
    constant: float = 0.0

    def value(self, x: Array) -> Array:
        return x @ self.vector + self.constant

    def grad(self, x: Array) -> Array:
        return self.vector + np.zeros(x.shape)

    def smoothness(self, domain: Domain, norm: Norm = "l2") -> float:
        return 0.0

    def lipschitz(self, domain: Domain, norm: Norm = "l2") -> float:
        return float(np.linalg.norm(self.vector))

    def magnitude(self, x: Array) -> float:
        return float(np.abs(x) @ np.abs(self.vector)) + abs(self.constant)

    def rescaled(self, f_scale: float, x_scale: float) -> Cost:
        return Cost(f_scale / x_scale * self.vector, f_scale * self.constant)
