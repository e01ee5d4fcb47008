"""Bounds on a program's optimum from multipliers that are only nearly dual feasible."""

from collections.abc import Sequence

import numpy as np

from ..data import Array
from ..errors import InputError
from .region import Region

ILL_SCALED = "the program is too badly scaled for double precision; rescale its rows and variables"


class Certifier:
    """A bounded region lies within ν + 2√ν of its analytic centre, in the barrier's norm there.

    That limits what the residual of the dual equations can be worth, so any non-negative multipliers give
    a true lower bound.
    """

    def __init__(self, region: Region) -> None:
        self.region, self.centre = region, analytic_centre(region)
        self.metric = region.barrier(self.centre).metric
        self.radius = 1.1 * (region.nu + 2 * np.sqrt(region.nu))  # the centre's decrement is up to 0.01

    def low(self, cost: Array, x: Array, y: Array, matrices: Sequence[Array] = ()) -> float:
        """At most the least cost, given any x on the equalities, y ≥ 0, and a matrix ⪰ 0 for each block."""
        region = self.region
        gap, residual = y @ (region.limits - region.rows @ x), cost + y @ region.rows
        for block, matrix in zip(region.blocks, matrices, strict=True):
            gap += np.vdot(matrix, block.slack(x))
            residual -= block.adjoint(matrix)
        doubt = self.radius * self.metric.norm(residual) - residual @ (self.centre - x)
        return float(cost @ x - gap - doubt)

    def feasible(self, x: Array) -> Array:
        """x, moved toward the centre as little as makes it meet the rows."""
        rows, limits = self.region.rows, self.region.limits
        moved = (x + share * (self.centre - x) for share in (0, *np.geomspace(1e-30, 1, 61)))
        return next((point for point in moved if (rows @ point <= limits).all()), self.centre)


def analytic_centre(region: Region) -> Array:
    """The barrier's minimiser, by damped Newton steps that are doubled while that helps."""
    x = region.inner
    for _ in range(1000):
        barrier = region.barrier(x)
        gradient = barrier.grad()
        decrement = barrier.metric.norm(gradient)
        if not (barrier.inside and np.isfinite(decrement)):
            break
        if decrement <= 0.01:
            return x
        step = barrier.metric.solve(gradient) / (1 + decrement)
        value = region.barrier(x - step).value()
        while (further := region.barrier(x - 2 * step).value()) < value:
            step, value = 2 * step, further
        x = x - step
    raise InputError(ILL_SCALED)
