"""Two solvers to start from. Try `bench check my_solver.py:fista --claims fista`, then break it."""

from collections.abc import Iterator
from math import sqrt
from typing import Any


def fista(task: Any) -> Iterator[Any]:
    """Yield the point that the theorem speaks of, after each iteration."""
    step, t = 1 / task.beta, 1.0
    x = z = task.x0
    while True:
        x, previous = task.prox(z - step * task.grad(z), step), x
        t, old = (1 + sqrt(1 + 4 * t * t)) / 2, t
        z = x + (old - 1) / t * (x - previous)
        yield x


def agd(task: Any) -> None:
    """A solver that owns its loop reports each point instead."""
    x = z = task.x0
    for k in range(task.horizon):
        x, previous = z - task.grad(z) / task.beta, x
        z = x + k / (k + 3) * (x - previous)
        task.report(x)
