"""Stochastic variance-reduced gradient descent."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from ...problems.arrays import EPS, dot
from ...problems.data import Array
from ..algorithm import algorithm
from ..task import Task


@algorithm("svrg", claims=["svrg", "svrg-step"], batch=True)
def svrg(task: Task) -> Iterator[Array]:
    """Epochs of ⌈20κ⌉ steps of size 1/(10β), centred on the last epoch's mean (Bubeck 2015, section 6.3)."""
    step, length = 1 / (10 * task.beta), ceil(20 * task.beta / task.alpha)
    y = task.x0
    full = task.grad(y)
    solved = EPS / length * dot(full, full).max()  # from here on, the gap is below f's rounding error
    while dot(full, full).max() > solved:
        x, travelled = y, np.zeros_like(y)
        for s in range(1, length + 1):
            i = task.rng.integers(task.components, size=y.shape[:-1])
            travelled += x - y
            x, before = x - step * (task.component_grad(x, i) - task.component_grad(y, i) + full), x
            if s == length:
                task.expose(anchor=y, before=before, index=i, after=x)
        y = y + travelled / length
        yield y
        full = task.grad(y)
