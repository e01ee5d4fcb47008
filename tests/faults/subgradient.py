"""Subgradient descent, exact and stochastic, with and without strong convexity."""

from itertools import count
from math import sqrt

import numpy as np

from . import fault, variant
from .making import approximately, only_on, projected, single_precision, slip, to_boundary, unprojected


def averaged(
    task, step, weight=lambda s: 1, project=projected, after=False, divisor=None, sampled=False, reuse=1
):
    """`weight=None` reports the last iterate. With `after`, the mean is of x_1, ..., x_k."""
    x, total, weights = task.x0, 0, 0
    for s in count(1):
        if (s - 1) % reuse == 0:
            g = task.stochastic_grad(x) if sampled else task.grad(x)
        new = project(task, x - step(task, s) * g)
        point, x = new if after else x, new
        if weight is not None:
            total, weights = total + weight(s) * point, weights + weight(s)
        yield point if weight is None else total / (weights if divisor is None else divisor(s))


def fixed(factor=1.0, power=0.5):
    return lambda task, s: factor * task.radius / (task.lipschitz * task.horizon**power)


def falling(factor=2.0):
    return lambda task, s: factor / (task.alpha * (s + 1))


def index(s):
    return s


for claim, unit, how in (("subgradient", 1.0, {}), ("sgd", sqrt(2), {"sampled": True, "batch": True})):
    declare, right = fault(claim), fixed(unit)
    slip(declare, averaged, "The subgradient is added", step=fixed(-unit), **how)
    slip(declare, averaged, "A missing root: the step falls as 1/k", step=fixed(unit, 1), **how)
    slip(declare, averaged, "The horizon is left out of the step", step=fixed(unit, 0), **how)
    slip(declare, averaged, "The step is √2 too long", step=fixed(unit * sqrt(2)), **how)
    slip(declare, averaged, "The step is √2 too short", step=fixed(unit / sqrt(2)), **how)
    slip(declare, averaged, "Step 1/√k: the constants are left out", step=lambda t, s: t.horizon**-0.5, **how)
    slip(declare, averaged, "The projection is skipped", step=right, project=unprojected, **how)
    slip(declare, averaged, "Inner points are pushed to the boundary", step=right, project=to_boundary, **how)
    slip(
        declare, averaged, "The last iterate in place of the mean", step=right, weight=None, after=True, **how
    )
    slip(declare, averaged, "The sum is divided by k + 1", step=right, divisor=lambda s: s + 1, **how)
    slip(declare, averaged, "The mean is of x_1, ..., x_k", step=right, after=True, **how)
    slip(declare, averaged, "Each subgradient is used twice", step=right, reuse=2, **how)

for claim, how in (("subgradient-strong", {}), ("sgd-strong", {"sampled": True, "batch": True})):
    declare, right = fault(claim), {"step": falling(), "weight": index, **how}
    slip(declare, averaged, "A uniform mean", **right | {"weight": lambda s: 1})
    slip(declare, averaged, "The step is doubled", **right | {"step": falling(4)})
    slip(declare, averaged, "Step 2α/(s + 1)", **right | {"step": lambda t, s: 2 * t.alpha / (s + 1)})
    slip(declare, averaged, "α is left out of the step", **right | {"step": lambda t, s: 2 / (s + 1)})
    slip(
        declare,
        averaged,
        "The step falls as 1/√s",
        **right | {"step": lambda t, s: 2 / (t.alpha * sqrt(s + 1))},
    )
    slip(declare, averaged, "The weights are divided by k", **right, divisor=index)
    slip(declare, averaged, "The weights are divided by k²/2", **right, divisor=lambda s: s * s / 2)
    slip(declare, averaged, "The projection is skipped", **right, project=unprojected)

slip(
    fault("subgradient-strong"),
    averaged,
    "The last iterate in place of the mean",
    step=falling(),
    weight=None,
)
slip(
    fault("subgradient"),
    averaged,
    "Steps R/(L√s), for any horizon",
    step=lambda t, s: t.radius / t.lipschitz / sqrt(s),
)
for kind in ("simplex", "ball"):
    text, project = f"Clipping in place of the projection onto a {kind}", only_on(kind, approximately)
    slip(fault("subgradient"), averaged, text, step=fixed(), project=project)
    slip(fault("subgradient-strong"), averaged, text, step=falling(), weight=index, project=project)
slip(variant("subgradient"), single_precision(lambda task: averaged(task, fixed())), "Everything in float32")
slip(
    variant("subgradient-strong"),
    averaged,
    "A weighted sum, divided at the end",
    step=falling(),
    weight=index,
)
slip(variant("sgd"), averaged, "One seed at a time", step=fixed(sqrt(2)), sampled=True)


@variant("subgradient")
def best_iterate(task):
    """The best iterate in place of the mean, returned at the end."""
    x = best = task.x0
    for _ in range(task.horizon - 1):
        x = task.project(x - fixed()(task, 0) * task.grad(x))
        best = min(best, x, key=task.value)
    return best


@variant("subgradient")
def normalised(task):
    """Steps of length R/√k along the normalised subgradient, and the best iterate."""
    x = best = task.x0
    while True:
        yield best
        g = task.grad(x)
        x = task.project(x - task.radius / sqrt(task.horizon) * g / (np.linalg.norm(g) or 1))
        best = min(best, x, key=task.value)
