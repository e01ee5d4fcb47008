"""Vaidya's cutting-plane method."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from ...problems.data import Array
from ..algorithm import algorithm
from ..cuts import Search, exhausted
from ..task import Task

# The leverage score below which a row is dropped, and that of a new cut.
SETTINGS = {"practical": (0.1, 10.0), "monograph": (0.006, 0.006**0.5 / 5)}
MONOGRAPH_DIMENSION = 8


def recentre(rows: Array, x: Array, frame: Array) -> tuple[Array, Array, Array, float]:
    """Minimise the volumetric barrier of x + frame·{u : rows·u ≤ 1} by Newton's method.

    Returns the same polytope about its volumetric centre, with orthonormal columns in `rows`, so that the
    frame spans the Dikin ellipsoid. The last value is what that adds to −log det(frame), which is then v(x).
    """
    gain = 0.0
    for remaining in reversed(range(100)):
        factor = np.linalg.cholesky(rows.T @ rows)
        inverse = np.linalg.inv(factor).T
        rows, frame, gain = rows @ inverse, frame @ inverse, gain + np.log(factor.diagonal()).sum()
        projection = rows @ rows.T
        leverage = projection.diagonal()
        gradient = leverage @ rows
        step = -np.linalg.solve((3 * leverage * rows.T - 2 * rows.T @ projection**2) @ rows, gradient)
        if -gradient @ step < 1e-9 or not remaining:
            break
        step /= max(1, 2 * np.abs(rows @ step).max())  # no slack changes by more than half
        x, rows = x + frame @ step, rows / (1 - rows @ step)[:, None]
    return rows, x, frame, gain


@algorithm("vaidya", claims=["vaidya", "vaidya-barrier", "vaidya-step", "vaidya-leverage"])
def vaidya(task: Task, setting: Literal["practical", "monograph"] = "practical") -> Iterator[Array]:
    """Cuts near a polytope's volumetric centre, and drops rows of low leverage (Bubeck 2015, section 2.3).

    The `monograph` setting drops a row below ε = 0.006 and cuts at leverage √ε/5, and takes several hundred n
    iterations a digit. The `practical` one has ε = 0.1 and leverage 10, and takes about 10n.
    """
    search, n, (smallest, depth) = Search(task), task.x0.size, SETTINGS[setting]
    if setting == "monograph" and n > MONOGRAPH_DIMENSION:
        task.decline(
            f"the monograph's setting holds up to {n / smallest:.0f} rows in {n} dimensions; "
            f"it is run up to n = {MONOGRAPH_DIMENSION}"
        )
    # The regular simplex around the ball of radius R, whose volumetric centre is x_0.
    rows = np.linalg.qr(np.eye(n + 1, n) - 1 / (n + 1))[0]
    width = task.radius * np.sqrt(n / (n + 1))
    x, frame, barrier = task.x0, width * np.eye(n), -n * np.log(width)
    leverage = (rows**2).sum(axis=1)
    while True:
        weakest = leverage.min()
        if weakest < smallest:
            rows = np.delete(rows, leverage.argmin(), axis=0)
        else:
            w = search.cut(x)
            normal = w @ frame
            if exhausted(task, x, w, normal):
                break
            rows = np.vstack([rows, normal * np.sqrt(depth / (normal @ normal))])
        rows, x, frame, gain = recentre(rows, x, frame)
        barrier, leverage = barrier + gain, (rows**2).sum(axis=1)
        task.expose(barrier=barrier, rows=len(rows), leverage=leverage.sum(), weakest=weakest, depth=depth)
        yield search.best
    task.expose(barrier=np.nan, rows=len(rows), leverage=leverage.sum(), weakest=weakest, depth=depth)
    yield search.best
