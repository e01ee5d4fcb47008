"""An exact line search for smooth convex functions."""

from functools import cache

import numpy as np

from ..problems.arrays import EPS
from ..problems.data import Array
from .task import Task


def line_search(task: Task, x: Array, g: Array, direction: Array) -> tuple[Array, Array]:
    """The minimiser of f on the line through x, and the gradient there. `g` is the gradient at x.

    It finds the root of the slope, which rounding blurs far less than it does the minimum of the values.
    On a quadratic that takes two gradients.
    """
    from scipy.optimize import brentq

    if not direction.any():
        return x, g
    unit = direction / np.linalg.norm(direction)
    unit = -unit if np.vdot(g, unit) > 0 else unit
    level = -1e-10 * np.vdot(g, unit) + EPS * task.beta * np.linalg.norm(x) / 4

    @cache
    def gradient(t: float) -> Array:
        return task.grad(x + t * unit) if t else g

    def slope(t: float) -> float:
        rate = float(np.vdot(gradient(t), unit))
        return rate if abs(rate) > level else 0.0

    near, far = 0.0, float(-slope(0.0) / task.beta)  # smoothness puts the minimiser at least this far
    for _ in range(200):
        if not slope(far) < 0:
            break
        rise = slope(far) - slope(near)
        secant = -slope(far) * (far - near) / rise if rise > -1e-12 * slope(far) else 8 * far
        near, far = far, far + secant
    if slope(far) > 0:
        far = float(brentq(slope, near, far, xtol=1e-300, rtol=1e-14, disp=False))  # type: ignore[arg-type]
    return x + far * unit, gradient(far)
