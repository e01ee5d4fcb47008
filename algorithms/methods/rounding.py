"""Randomised rounding (Bubeck 2015, section 6.6). Each iteration is a fresh, independent draw."""

from collections.abc import Iterator

import numpy as np

from ...problems.data import Array
from ..algorithm import algorithm
from ..task import Task


@algorithm("random-cut", claims=["random-cut"], batch=True)
def random_cut(task: Task) -> Iterator[Array]:
    """Put each vertex on a side by a fair coin (Bubeck 2015, section 6.6)."""
    while True:
        yield np.where(task.rng.random(task.x0.shape) < 1 / 2, -1.0, 1.0)


def hyperplane_signs(task: Task) -> Iterator[Array]:
    """sign(ξ) for ξ ~ N(0, Σ), where Σ = VVᵀ solves the relaxation."""
    vectors = task.vectors
    while True:
        normal = task.rng.standard_normal((*task.x0.shape[:-1], vectors.shape[1]))
        yield np.where(normal @ vectors.T < 0, -1.0, 1.0)


@algorithm("goemans-williamson", claims=["goemans-williamson"], batch=True)
def goemans_williamson(task: Task) -> Iterator[Array]:
    """Cut the relaxation's unit vectors by a random hyperplane (Bubeck 2015, Theorem 6.11)."""
    yield from hyperplane_signs(task)


@algorithm("nesterov-rounding", claims=["nesterov-rounding"], batch=True)
def nesterov_rounding(task: Task) -> Iterator[Array]:
    """The same hyperplane rounding, for any positive semidefinite form (Bubeck 2015, Theorem 6.13)."""
    yield from hyperplane_signs(task)
