"""Stochastic gradient and mirror descent. Each runs one seed, or a batch of them on a leading axis."""

from collections.abc import Callable, Iterator
from itertools import chain, count, repeat

import numpy as np

from ...problems.data import Array
from ..algorithm import algorithm
from ..sequences import means
from ..task import Task
from .subgradient import projected_path


def mirror_path(task: Task, oracle: Callable[[Array], Array], step: float) -> Iterator[Array]:
    """x_1, x_2, ...: the points after each step."""
    x = task.x0
    while True:
        x = task.mirror_step(x, oracle(x), step)
        yield x


def smooth_step(task: Task, noise: float) -> float:
    """1/(β + 1/η) with η = (R/σ)√(2/k)."""
    return task.radius and task.radius / (task.beta * task.radius + noise * np.sqrt(task.horizon / 2))


@algorithm("sgd", claims=["sgd"], batch=True)
def sgd(task: Task) -> Iterator[Array]:
    """The mean of projected stochastic steps of size (R/B)√(2/k) (Bubeck 2015, section 6.1)."""
    step = task.radius / task.lipschitz * np.sqrt(2 / task.horizon)
    return means(projected_path(task, task.stochastic_grad, repeat(step)))


@algorithm("stochastic-mirror-descent", claims=["stochastic-mirror-descent"], batch=True)
def stochastic_mirror_descent(task: Task) -> Iterator[Array]:
    """The mean of stochastic mirror steps of size (R/B)√(2/k) (Bubeck 2015, section 6.1)."""
    step = task.radius / task.lipschitz * np.sqrt(2 / task.horizon)
    return means(chain([task.x0], mirror_path(task, task.stochastic_grad, step)))


@algorithm("sgd-strong", claims=["sgd-strong"], batch=True)
def sgd_strong(task: Task) -> Iterator[Array]:
    """The weighted mean of projected stochastic steps of size 2/(α(s + 1)) (Bubeck 2015, section 6.1)."""
    steps = (2 / (task.alpha * (s + 1)) for s in count(1))
    return means(projected_path(task, task.stochastic_grad, steps), weighted=True)


@algorithm("sgd-smooth", claims=["sgd-smooth"], batch=True)
def sgd_smooth(task: Task) -> Iterator[Array]:
    """The mean of stochastic mirror steps of size 1/(β + 1/η) (Bubeck 2015, section 6.2)."""
    return means(mirror_path(task, task.stochastic_grad, smooth_step(task, task.noise)))


@algorithm("minibatch-sgd", claims=["minibatch-sgd"], batch=True)
def minibatch_sgd(task: Task) -> Iterator[Array]:
    """sgd-smooth on the mean of m stochastic gradients, of variance 2B²/m (Bubeck 2015, section 6.2)."""
    m = task.batch_size

    def oracle(x: Array) -> Array:
        return np.mean([task.stochastic_grad(x) for _ in range(m)], axis=0)

    return means(mirror_path(task, oracle, smooth_step(task, task.lipschitz * np.sqrt(2 / m))))
