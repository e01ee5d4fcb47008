"""Functions that reveal one new coordinate for each gradient (Bubeck 2015, section 3.5)."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Norm, dot
from ..data import Array
from ..domains import Domain
from ..domains.simplex import vertex
from .base import Objective


@dataclass(eq=False)
class Chain(Objective):
    """(link/2)(x·Ax − 2x_1) + (ridge/2)‖x‖², where A has 2 on its diagonal and −1 beside it."""

    n: int
    link: float
    ridge: float = 0.0

    def __post_init__(self) -> None:
        self.quadratic = self.twice_differentiable = True
        self.entries = 3 * self.n

    def hessp(self, x: Array, v: Array) -> Array:
        product = (2 * self.link + self.ridge) * v
        product[..., 1:] -= self.link * v[..., :-1]
        product[..., :-1] -= self.link * v[..., 1:]
        return product

    def value(self, x: Array) -> Array:
        square = (self.link + self.ridge / 2) * dot(x, x)
        return square - self.link * (dot(x[..., 1:], x[..., :-1]) + x[..., 0])

    def grad(self, x: Array) -> Array:
        g = self.hessp(x, x)
        g[..., 0] -= self.link
        return g

    def smoothness(self, domain: Domain, norm: Norm = "l2") -> float:
        return 4 * self.link + self.ridge

    def convexity(self, domain: Domain) -> float:
        return self.ridge or float(4 * self.link * np.sin(np.pi / (2 * self.n + 2)) ** 2 * (1 - 1e-12))

    def coordinate_smoothness(self, domain: Domain) -> Array:
        return np.full(self.n, 2 * self.link + self.ridge)

    def magnitude(self, x: Array) -> float:
        return float((2 * self.link + self.ridge) * (x @ x) + self.link * abs(x[0]))


@dataclass(eq=False)
class MaxCoordinate(Objective):
    """gain · max_i x_i + (alpha/2)‖x‖². Ties go to the first coordinate."""

    gain: float
    alpha: float

    def value(self, x: Array) -> Array:
        return self.gain * x.max(axis=-1) + self.alpha / 2 * dot(x, x)

    def grad(self, x: Array) -> Array:
        return self.gain * vertex(-x) + self.alpha * x

    def convexity(self, domain: Domain) -> float:
        return self.alpha

    def lipschitz(self, domain: Domain, norm: Norm = "l2") -> float:
        return self.gain + self.alpha * domain.reach(np.zeros(domain.shape))

    def magnitude(self, x: Array) -> float:
        return float(self.gain * np.abs(x).max() + self.alpha * (x @ x))


@dataclass(eq=False)
class Staircase(Objective):
    """max(0, max_i stair_i(x)) + (alpha/2)‖x‖², with ties going to the first stair.

    stair_i(x) = height + lean·x_last + Σ_{j<i} treads_j x_j − risers_i x_i. From 0, each subgradient step
    climbs one stair, so the last iterate ends a factor of log k higher than the average does.
    """

    treads: Array
    risers: Array
    lean: float = 0.0
    height: float = 0.0
    alpha: float = 0.0

    def _stairs(self, x: Array) -> Array:
        stairs = self.height + self.lean * x[..., -1:] - self.risers * x[..., :-1]
        stairs[..., 1:] += np.cumsum(self.treads[:-1] * x[..., :-2], axis=-1)
        return stairs

    def value(self, x: Array) -> Array:
        return np.maximum(self._stairs(x).max(axis=-1), 0) + self.alpha / 2 * dot(x, x)

    def grad(self, x: Array) -> Array:
        stairs, index = self._stairs(x), np.arange(self.treads.size)
        top = stairs.argmax(axis=-1)[..., None]
        slope = np.full(x.shape, self.lean)
        slope[..., :-1] = self.treads * (index < top) - self.risers * (index == top)
        return (stairs.max(axis=-1, keepdims=True) >= 0) * slope + self.alpha * x

    def convexity(self, domain: Domain) -> float:
        return self.alpha

    def lipschitz(self, domain: Domain, norm: Norm = "l2") -> float:
        squares = self.lean**2 + np.cumsum(self.treads**2) - self.treads**2 + self.risers**2
        return float(np.sqrt(squares.max())) + (
            self.alpha and self.alpha * domain.reach(np.zeros(domain.shape))
        )

    def magnitude(self, x: Array) -> float:
        return self.height + float(self.risers.max() * np.linalg.norm(x))
