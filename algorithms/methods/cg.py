"""Linear conjugate gradients."""

from collections.abc import Iterator

import numpy as np

from ...problems.data import Array
from ..algorithm import algorithm
from ..sequences import SMOOTH_LOWER_BOUNDS
from ..task import Task


@algorithm("cg", claims=["cg", "cg-exact", *SMOOTH_LOWER_BOUNDS])
def cg(task: Task) -> Iterator[Array]:
    """Exact steps along conjugate directions of a quadratic (Bubeck 2015, section 2.4)."""
    x = task.x0
    p = g = task.grad(x)
    size = np.vdot(g, g)
    solved = 1e-60 * size  # far below rounding; going on would underflow to 0/0
    while size > solved:
        bent = task.hessp(x, p)
        step = size / np.vdot(p, bent)
        x, g = x - step * p, g - step * bent
        size, previous = np.vdot(g, g), size
        p = g + size / previous * p
        yield x
