"""The maximum of linear functions that meet at one point."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import EPS, Norm, dot, dual_length
from ..data import Array
from ..domains import Domain
from ..errors import InputError
from ..optimum import Optimum
from .base import Objective

if TYPE_CHECKING:
    from ..instance import Instance


@dataclass(eq=False)
class Pyramid(Objective):
    """max_i g_i·(x − apex), over the rows g_i of `slopes`: one row, or several whose convex hull holds 0."""

    slopes: Array
    apex: Array

    def __post_init__(self) -> None:
        self.entries = self.slopes.size

    def value(self, x: Array) -> Array:
        return ((x - self.apex) @ self.slopes.T).max(axis=-1)

    def grad(self, x: Array) -> Array:
        return self.slopes.take(((x - self.apex) @ self.slopes.T).argmax(axis=-1), axis=0)

    def smoothness(self, domain: Domain, norm: Norm = "l2") -> float:
        return 0.0 if len(self.slopes) == 1 else np.inf

    def lipschitz(self, domain: Domain, norm: Norm = "l2") -> float:
        return float(dual_length(self.slopes, norm).max())

    def highest(self, domain: Domain) -> float:
        """The maximum on a bounded domain."""
        return float(dot(self.slopes, domain.lmo(-self.slopes) - self.apex).max())

    def magnitude(self, x: Array) -> float:
        return float((np.abs(self.slopes) @ np.abs(x - self.apex)).max())

    def rescaled(self, f_scale: float, x_scale: float) -> Pyramid:
        return Pyramid(f_scale / x_scale * self.slopes, x_scale * self.apex)

    def certify(self, instance: Instance) -> Optimum:
        """A mixture of the rows is a linear function below f. A linear program finds the best one."""
        from ..reference.bounds import bracket
        from ..reference.conic import Program

        domain, count = instance.domain, len(self.slopes)
        if count > 1 and domain.violation(self.apex) == 0:
            return Optimum.exact(self.apex, 0.0)
        if not domain.bounded:
            raise InputError(f"{instance.name} needs a bounded domain, and this {domain.kind} is not")
        mixture = self.slopes[0]
        x = domain.lmo(mixture)
        if count > 1:
            program = Program(self.apex.size)
            height, slopes = program.variables(1), self.slopes / np.abs(self.slopes).max()
            domain.constrain(program)
            rows = program.at_most(np.column_stack([slopes, -np.ones(count)]), slopes @ self.apex)
            x, multipliers = program.solve(height)
            weights = np.maximum(multipliers[rows], EPS)
            x, mixture = domain.project(x), weights @ self.slopes / weights.sum()
        return bracket(instance, x, float(mixture @ (domain.lmo(mixture) - self.apex)))
