"""Gradient descent: plain, projected and proximal, with and without strong convexity."""

import numpy as np

from . import benign, fault, variant
from .making import single_precision, slip, stale, to_boundary, unprojected

PLAIN = ("gd", "pgd", "ista", "pgd-strong")
SHARP = ("gd-sharp", "pgd-sharp", "ista-sharp", "pgd-strong-sharp")


def descent(task, step=lambda task, k: 1 / task.beta, project=None, threshold=None):
    x, k = task.x0, 0
    while True:
        k += 1
        eta = step(task, k)
        v = x - eta * task.grad(x)
        x = task.prox(v, threshold or eta) if project is None else project(task, v)
        yield x


def times(factor):
    return lambda task, k: factor / task.beta


slip(fault(*PLAIN), descent, "The gradient is added", step=times(-1))
slip(fault(*PLAIN, "gd-strong"), descent, "Step 1: β never reaches the solver", step=lambda task, k: 1.0)
slip(fault(*PLAIN), descent, "A fixed default step of 0.001", step=lambda task, k: 1e-3)
slip(fault(*PLAIN), descent, "Step β in place of 1/β", step=lambda task, k: task.beta)
slip(fault(*PLAIN), descent, "Step 1/√β: a norm in place of its square", step=lambda task, k: task.beta**-0.5)
slip(fault(*PLAIN, "gd-strong"), descent, "Step 2/β", step=times(2))
slip(fault(*PLAIN), descent, "Steps that fall as 1/k", step=lambda task, k: 1 / (k * task.beta))
slip(fault("ista", "gd-strong", *SHARP), descent, "Half the step", step=times(0.5))
slip(fault(*SHARP), descent, "A step 1% too short", step=times(0.99))
slip(fault("pgd-strong"), descent, "A third of the step", step=times(1 / 3))
slip(fault("pgd-strong"), descent, "Step 1/α", step=lambda task, k: 1 / task.alpha)
slip(fault("gd-strong"), descent, "Step 1/(α + β)", step=lambda task, k: 1 / (task.alpha + task.beta))
slip(fault("gd-strong"), descent, "Step 1/β", step=times(1))
slip(fault("pgd", "pgd-strong"), descent, "The projection is skipped", project=unprojected)
slip(fault("ista"), descent, "The prox is skipped", project=unprojected)
slip(fault("pgd", "pgd-strong"), descent, "Inner points are pushed to the boundary", project=to_boundary)
slip(fault("ista"), descent, "The threshold is not scaled by the step", threshold=1.0)
slip(
    fault("pgd", "ista", "pgd-strong", "gd-strong", "gd-sharp"), stale(descent), "The result is one step old"
)
slip(benign("gd", caught_by="gd-sharp"), descent, "A step cut by 40%", step=times(0.6))
slip(benign("pgd", caught_by="pgd-descent"), descent, "A step 50% too long", step=times(1.5))


@fault("pgd", "pgd-strong")
def projects_first(task):
    """The projection comes before the gradient step."""
    x = task.x0
    while True:
        x = task.project(x) - task.grad(x) / task.beta
        yield x


@fault("gd", "pgd", "ista")
def stale_gradient(task):
    """The gradient is computed once, outside the loop."""
    x, g = task.x0, task.grad(task.x0)
    while True:
        x = task.prox(x - g / task.beta, 1 / task.beta)
        yield x


@fault("gd", "pgd", "gd-strong")
def ignores_the_start(task):
    """The method starts from 0, whatever x0 is."""
    task.x0[:] = 0
    return descent(task)


@fault("ista")
def prox_writes_over_its_input(task):
    """The prox clears its output first, and the output is its input."""
    x = task.x0
    while True:
        x -= task.grad(x) / task.beta
        out = x
        out[:] = 0
        out += task.prox(x, 1 / task.beta)
        yield x


slip(
    variant(*PLAIN, *SHARP),
    descent,
    "A step rounded to float32",
    step=lambda t, k: float(np.float32(1 / t.beta)),
)
slip(variant(*PLAIN, *SHARP), single_precision(descent), "Everything in float32")
slip(
    variant("gd-strong", "gd-strong-sharp"),
    descent,
    "The step 2/(α + β) rounded to float32",
    step=lambda task, k: float(np.float32(2 / (task.alpha + task.beta))),
)


@variant("gd", "pgd-sharp", "ista")
def one_buffer(task):
    """A callback is handed one buffer, changed in place."""
    x = task.x0
    for _ in range(task.horizon):
        x -= task.grad(x) / task.beta
        x[:] = task.prox(x, 1 / task.beta)
        task.report(x)


@variant("gd-sharp", "pgd-strong")
def final_point(task):
    """Only the last point is returned."""
    x = task.x0
    for _ in range(task.horizon):
        x = task.project(x - task.grad(x) / task.beta)
    return x


@variant("gd", "pgd", "pgd-strong-sharp", slack=2)
def doubling(task):
    """β is found by doubling, so it may come out twice too large."""
    return descent(task, step=lambda task, k: 2.0 ** -np.ceil(np.log2(task.beta)))
