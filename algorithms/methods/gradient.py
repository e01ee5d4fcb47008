"""Gradient descent and its projected and proximal forms."""

from collections.abc import Iterator

from ...problems.data import Array
from ..algorithm import algorithm
from ..sequences import SMOOTH_LOWER_BOUNDS
from ..task import Task


@algorithm("gd", claims=["gd", "gd-sharp", "gd-descent", *SMOOTH_LOWER_BOUNDS], batch=True)
def gd(task: Task) -> Iterator[Array]:
    """Gradient descent with step 1/β (Bubeck 2015, section 3.2)."""
    x = task.x0
    while True:
        x = x - task.grad(x) / task.beta
        yield x


@algorithm("pgd", claims=["pgd", "pgd-sharp", "pgd-descent", *SMOOTH_LOWER_BOUNDS], batch=True)
def pgd(task: Task) -> Iterator[Array]:
    """Projected gradient descent with step 1/β (Bubeck 2015, section 3.2)."""
    x = task.x0
    while True:
        x = task.project(x - task.grad(x) / task.beta)
        yield x


@algorithm("pgd-strong", claims=["pgd-strong", "pgd-strong-sharp", *SMOOTH_LOWER_BOUNDS], batch=True)
def pgd_strong(task: Task) -> Iterator[Array]:
    """The same steps as pgd, held to the linear rate of strong convexity (Bubeck 2015, section 3.4.2)."""
    return pgd(task)


@algorithm("gd-strong", claims=["gd-strong", "gd-strong-sharp", *SMOOTH_LOWER_BOUNDS], batch=True)
def gd_strong(task: Task) -> Iterator[Array]:
    """Gradient descent with step 2/(α + β) (Bubeck 2015, section 3.4.2)."""
    x, step = task.x0, 2 / (task.alpha + task.beta)
    while True:
        x = x - step * task.grad(x)
        yield x


@algorithm("ista", claims=["ista", "ista-sharp", *SMOOTH_LOWER_BOUNDS], batch=True)
def ista(task: Task) -> Iterator[Array]:
    """Proximal gradient descent with step 1/β (Bubeck 2015, section 5.1)."""
    x, step = task.x0, 1 / task.beta
    while True:
        x = task.prox(x - step * task.grad(x), step)
        yield x
