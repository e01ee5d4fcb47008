"""The ellipsoid method."""

from collections.abc import Iterator

import numpy as np

from ...problems.data import Array
from ..algorithm import algorithm
from ..cuts import Search, exhausted
from ..task import Task


@algorithm("ellipsoid", claims=["ellipsoid", "ellipsoid-volume", "ellipsoid-contains"])
def ellipsoid(task: Task) -> Iterator[Array]:
    """Cuts an ellipsoid through its centre, and encloses the better half (Bubeck 2015, section 2.2).

    The ellipsoid is center + frame·(unit ball), so H = frame·frameᵀ stays positive definite under rounding.
    In one dimension this is bisection.
    """
    search, center, n = Search(task), task.x0, task.x0.size
    frame = task.radius * np.eye(n)
    along, across = n / (n + 1), n / np.sqrt(n * n - 1) if n > 1 else 0.0
    while True:
        w = search.cut(center)
        normal = w @ frame
        if exhausted(task, center, w, normal):
            break
        normal /= np.linalg.norm(normal)
        axis = frame @ normal
        center = center - axis / (n + 1)
        frame = across * frame + (along - across) * np.outer(axis, normal)
        task.expose(center=center, frame=frame)
        yield search.best
    task.expose(center=center, frame=np.nan * frame)
    yield search.best
