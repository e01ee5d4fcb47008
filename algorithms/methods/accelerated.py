"""Nesterov's accelerated gradient methods."""

from collections.abc import Iterator

import numpy as np

from ...problems.data import Array
from ..algorithm import algorithm
from ..sequences import SMOOTH_LOWER_BOUNDS, nesterov_momenta
from ..task import Task


@algorithm("agd", claims=["agd", *SMOOTH_LOWER_BOUNDS], batch=True)
def agd(task: Task) -> Iterator[Array]:
    """Accelerated gradient descent for smooth functions (Bubeck 2015, section 3.7.2)."""
    x = y = task.x0
    for momentum in nesterov_momenta():
        y, previous = x - task.grad(x) / task.beta, y
        x = y + momentum * (y - previous)
        yield y


@algorithm("agd-strong", claims=["agd-strong", "agd-strong-potential", *SMOOTH_LOWER_BOUNDS], batch=True)
def agd_strong(task: Task) -> Iterator[Array]:
    """Accelerated gradient descent with momentum (√κ − 1)/(√κ + 1) (Bubeck 2015, section 3.7.1)."""
    root = np.sqrt(task.beta / task.alpha)
    momentum = (root - 1) / (root + 1)
    x = y = task.x0
    while True:
        y, previous = x - task.grad(x) / task.beta, y
        x = y + momentum * (y - previous)
        task.expose(ahead=x)
        yield y


@algorithm("fista", claims=["fista", *SMOOTH_LOWER_BOUNDS], batch=True)
def fista(task: Task) -> Iterator[Array]:
    """Proximal gradient descent with Nesterov's momentum (Bubeck 2015, section 5.1)."""
    step = 1 / task.beta
    x = y = task.x0
    for momentum in nesterov_momenta():
        y, previous = task.prox(x - step * task.grad(x), step), y
        x = y + momentum * (y - previous)
        yield y
