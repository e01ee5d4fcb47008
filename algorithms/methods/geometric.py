"""Geometric descent."""

from collections.abc import Iterator

import numpy as np

from ...problems.arrays import EPS
from ...problems.data import Array
from ..algorithm import algorithm
from ..line_search import line_search
from ..task import Task


@algorithm("geometric", claims=["geometric", "geometric-shrinks", "geometric-contains"])
def geometric(task: Task) -> Iterator[Array]:
    """Intersects a ball that holds x* with one that the gradient gives (Bubeck 2015, section 3.6.3)."""
    alpha, beta, x = task.alpha, task.beta, task.x0
    g = task.grad(x)
    center, square = x - g / alpha, (1 - alpha / beta) * np.vdot(g, g) / alpha**2
    while True:
        short = x - g / beta
        x, g = line_search(task, short, task.grad(short), center - short)
        long, reach = x - g / alpha, np.vdot(g, g) / alpha**2
        if reach <= square / 2 or not (long - center).any():
            center, square = long, (1 - alpha / beta) * reach
        else:
            apart = np.vdot(long - center, long - center)
            share = (square - reach + apart) / (2 * apart)
            center, square = (
                center + share * (long - center),
                square - reach * alpha / beta - share**2 * apart,
            )
        task.expose(squared_radius=square)
        yield center
        if square <= EPS**2 * (np.vdot(x, x) + np.vdot(task.x0, task.x0)):  # the ball is below rounding
            return
