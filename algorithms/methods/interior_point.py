"""Short-step path following (Bubeck 2015, section 5.3.5)."""

from collections.abc import Callable, Iterator

import numpy as np

from ...problems.data import Array
from ..algorithm import algorithm
from ..task import Task


@algorithm("ipm", claims=["ipm", "ipm-decrement", "ipm-gap"])
def ipm(task: Task) -> Iterator[Array]:
    """Follow the central path, with one Newton step for each rise of t (Bubeck 2015, section 5.3.5)."""
    x, t = task.x0, task.t0
    while True:
        t *= 1 + 1 / (13 * np.sqrt(task.nu))
        x = x - task.barrier_solve(x, t * task.grad(x) + task.barrier_grad(x))
        if not task.interior(x):  # only once the slacks are down to their rounding error
            return
        yield x


def phase_one(
    y: Array, nu: float, grad: Callable[[Array], Array], solve: Callable[[Array, Array], Array]
) -> Iterator[Array]:
    """From a strictly feasible y toward the analytic centre, back along the path on which y lies at t = 1."""
    t, cost = 1.0, -grad(y)
    while True:
        yield y
        t *= 1 - 1 / (13 * np.sqrt(nu))
        y = y - solve(y, t * cost + grad(y))
