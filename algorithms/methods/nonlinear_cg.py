"""Nonlinear conjugate gradients."""

from collections.abc import Callable, Iterator

import numpy as np

from ...problems.arrays import EPS
from ...problems.data import Array
from ..algorithm import algorithm
from ..line_search import line_search
from ..sequences import SMOOTH_LOWER_BOUNDS
from ..task import Task


def conjugate_steps(task: Task, overlap: Callable[[Array, Array], float]) -> Iterator[Array]:
    """Exact steps along p = g + γ·(the last p), where γ = overlap(g, the last g) / ‖the last g‖²."""
    x = task.x0
    p = g = task.grad(x)
    noise = EPS * (np.linalg.norm(g) + task.beta * np.linalg.norm(x))
    while np.linalg.norm(g) > noise:
        previous = g
        x, g = line_search(task, x, g, p)
        p = g + overlap(g, previous) / np.vdot(previous, previous) * p
        yield x
        noise = max(noise, EPS * task.beta * np.linalg.norm(x))


@algorithm("fletcher-reeves", claims=["fletcher-reeves", "cg", *SMOOTH_LOWER_BOUNDS])
def fletcher_reeves(task: Task) -> Iterator[Array]:
    """Conjugate gradients with an exact line search and γ = ‖g‖²/‖g⁻‖² (Bubeck 2015, section 2.4)."""
    return conjugate_steps(task, lambda g, _: float(np.vdot(g, g)))


@algorithm("polak-ribiere", claims=["polak-ribiere", "cg", *SMOOTH_LOWER_BOUNDS])
def polak_ribiere(task: Task) -> Iterator[Array]:
    """Conjugate gradients with an exact line search and γ = g·(g − g⁻)/‖g⁻‖² (Bubeck 2015, section 2.4)."""
    return conjugate_steps(task, lambda g, previous: float(np.vdot(g, g - previous)))
