"""Functions of the form max_y φ(x, y), and their duality gap (Bubeck 2015, section 5.2)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Norm
from ..data import Array
from ..domains import Domain
from ..domains.product import Pair, Product
from .base import Objective

Norms = tuple[Norm, Norm]  # of X and of Y


class SaddleFunction(Objective):
    """f(x) = max φ(x, y) over y in `opponent`, with φ convex in x and concave in y.

    A black-box method sees f alone, and a saddle-point method sees φ. `domain` is always the set X.
    """

    opponent: Domain

    def payoff(self, x: Array, y: Array) -> Array:
        """φ(x, y)."""
        raise NotImplementedError

    def field(self, x: Array, y: Array) -> Pair:
        """(g_X, g_Y): subgradients of φ in x and of −φ in y."""
        raise NotImplementedError

    def best_y(self, x: Array) -> Array:
        """A maximiser of φ(x, ·)."""
        raise NotImplementedError

    def best_x(self, y: Array, domain: Domain) -> Array:
        """A minimiser of φ(·, y)."""
        raise NotImplementedError

    def field_bounds(self, domain: Domain, norms: Norms) -> tuple[float, float]:
        """L_X and L_Y."""
        raise NotImplementedError

    def field_smoothness(self, domain: Domain, norms: Norms) -> Array:
        """[[β₁₁, β₁₂], [β₂₁, β₂₂]], with an infinite entry where φ is not smooth."""
        raise NotImplementedError

    def sample(self, x: Array, y: Array, domain: Domain, rng: np.random.Generator) -> Pair:
        """An unbiased estimate of the field. The field itself is one."""
        return self.field(x, y)

    def sample_bounds(self, domain: Domain, norms: Norms) -> tuple[float, float]:
        """B_X and B_Y: at least the root mean squares of the dual norms of `sample`."""
        return self.field_bounds(domain, norms)

    def value(self, x: Array) -> Array:
        return self.payoff(x, self.best_y(x))

    def grad(self, x: Array) -> Array:
        return self.field(x, self.best_y(x))[0]

    def dual(self, y: Array, domain: Domain) -> Array:
        """min_x φ(x, y), a lower bound on the optimum."""
        return self.payoff(self.best_x(y, domain), y)

    def lipschitz(self, domain: Domain, norm: Norm = "l2") -> float:
        return self.field_bounds(domain, (norm, "l1"))[0] if domain.bounded else np.inf


@dataclass(eq=False)
class DualityGap(Objective):
    """max_y φ(x, ·) − min_x φ(·, y) at the stored points of X × Y. Its minimum is 0."""

    function: SaddleFunction
    product: Product

    def value(self, x: Array) -> Array:
        primal, dual = self.product.unpack(x)
        return self.function.value(primal) - self.function.dual(dual, self.product.parts[0])
