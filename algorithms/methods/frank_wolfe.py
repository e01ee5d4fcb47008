"""Conditional gradient descent."""

from collections.abc import Iterator
from itertools import count

from ...problems.data import Array
from ..algorithm import algorithm
from ..sequences import SMOOTH_LOWER_BOUNDS
from ..task import Task


@algorithm("frank-wolfe", claims=["frank-wolfe", "frank-wolfe-step", *SMOOTH_LOWER_BOUNDS], batch=True)
def frank_wolfe(task: Task) -> Iterator[Array]:
    """Steps of 2/(s + 1) towards the minimiser of the tangent plane (Bubeck 2015, section 3.3)."""
    x = task.x0
    for s in count(1):
        gamma = 2 / (s + 1)
        x = (1 - gamma) * x + gamma * task.lmo(task.grad(x))
        yield x
