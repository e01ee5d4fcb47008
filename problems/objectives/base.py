"""What every objective offers."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arrays import Norm, dual_length
from ..data import Array, Index
from ..domains import Domain


class Objective:
    """A convex function.

    Oracles take one point or a batch on leading axes, and return arrays of their own. A constant is
    infinite (0, for `convexity`) where the property fails. A Euclidean β or L is valid in the ℓ1 norm too.
    """

    quadratic: bool = False  # the Hessian is constant
    twice_differentiable: bool = False  # `hessp` and `hessian` exist
    components: int = 0  # m, where the function is a mean of m terms that `component_grad` reaches
    entries: float = np.inf  # roughly how many numbers one gradient touches

    def value(self, x: Array) -> Array:
        raise NotImplementedError

    def grad(self, x: Array) -> Array:
        """The gradient, or a subgradient."""
        raise NotImplementedError

    def grad_for_a_run(self) -> Callable[[Array], Array]:
        """`grad` up to rounding. It may keep work from one call for the next."""
        return self.grad

    def hessp(self, x: Array, v: Array) -> Array:
        raise NotImplementedError

    def hessian(self, x: Array) -> Array:
        return self.hessp(x, np.eye(x.size))

    def partial(self, x: Array, i: Index) -> Array:
        """Coordinate i of the gradient. For a batch, i holds one index a point."""
        if x.ndim == 1 and isinstance(i, int | np.integer):
            return self.grad(x)[i]
        index = np.broadcast_to(i, x.shape[:-1])[..., None]
        return np.take_along_axis(self.grad(x), index, -1)[..., 0][()]

    def component_grad(self, x: Array, i: Index) -> Array:
        raise NotImplementedError

    def smoothness(self, domain: Domain, norm: Norm = "l2") -> float:
        """β."""
        return np.inf

    def convexity(self, domain: Domain) -> float:
        """α, in the Euclidean norm."""
        return 0.0

    def lipschitz(self, domain: Domain, norm: Norm = "l2") -> float:
        """L: at least the dual norm of every subgradient on the domain."""
        beta = self.smoothness(domain, norm)
        if not (domain.bounded and np.isfinite(beta)):
            return np.inf
        middle = domain.middle()
        at_middle = dual_length(self.grad(middle).ravel(), norm if middle.ndim == 1 else "l2")
        return float(at_middle) + beta * domain.reach(middle, norm)

    def coordinate_smoothness(self, domain: Domain) -> Array:
        """β_i for each coordinate."""
        return np.full(domain.shape, self.smoothness(domain))

    def component_smoothness(self) -> float:
        """A β that holds for every component."""
        return np.inf

    def component_moments(self, domain: Domain, norm: Norm) -> tuple[float, float]:
        """B and σ of a uniformly drawn component's gradient, valid on the domain."""
        return np.inf, np.inf

    def hessian_lipschitz(self, domain: Domain) -> float:
        """M: a Lipschitz constant of the Hessian."""
        return 0.0 if self.quadratic else np.inf

    def sublevel_radius(self, x: Array) -> float:
        """How far from the unconstrained minimiser a point below f(x) can be, where a closed form says."""
        return np.inf

    def magnitude(self, x: Array) -> float:
        """The size of the terms that `value(x)` adds up, which sets its rounding error."""
        return abs(float(self.value(x)))

    def rescaled(self, f_scale: float, x_scale: float) -> Objective | None:
        """x ↦ f_scale · f(x / x_scale), where the general wrapper would hide structure; else None."""
        return None
