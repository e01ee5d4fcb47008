"""Mirror descent, dual averaging, mirror prox and their composite forms."""

from itertools import count
from math import sqrt

import numpy as np
from numpy.testing import assert_allclose
from support import instance, path

from . import benign, fault, variant
from .making import single_precision, slip, stale, to_boundary


def granted(task, x, g, step):
    return task.mirror_step(x, g, step)


def euclidean(task, x, g, step):
    return task.project(x - step * g)


def unprojected(task, x, g, step):
    return x - step * g if task.domain.kind in ("box", "ball") else task.mirror_step(x, g, step)


def outward(task, x, g, step):
    return to_boundary(task, x - step * g) if task.domain.kind == "ball" else task.mirror_step(x, g, step)


def own_entropy(shifted=True, normalised=True, kind="simplex"):
    def move(task, x, g, step):
        if task.domain.kind != kind:
            return task.mirror_step(x, g, step)
        weights = x * np.exp(-step * (g - shifted * g.min()))
        return weights / (weights.sum() if x.ndim == 1 else weights.trace()) if normalised else weights

    return move


def balanced(factor=1.0, power=0.5):
    return lambda task, s: factor * task.radius / task.lipschitz * sqrt(2) / task.horizon**power


def descent(task, step=None, move=granted, lazy=False, report="mean", extra=0, memory=1.0):
    """With `lazy`, dual averaging. `memory=0` forgets all but the last gradient."""
    x, points, gradients = task.x0, 0, 0
    for s in count(1):
        g, eta = task.grad(x), (step or balanced(0.5 if lazy else 1))(task, s)
        gradients = memory * gradients + g
        new = move(task, task.x0, gradients / s, s * eta) if lazy else move(task, x, g, eta)
        points, x = points + (new if report == "later" else x), new
        yield x if report == "last" else points / (s + extra)


@fault("mirror-descent")
def single_precision_weights_with_no_shift(task):
    """Single-precision weights of the summed gradients, with no shift"""

    def move(task, x, g, step):
        if task.domain.kind != "simplex":
            return task.mirror_step(x, g, step)
        weights = np.exp((-step * g).astype(np.float32)).astype(float)
        return weights / weights.sum()

    return descent(task, balanced(), move, lazy=True)


def means_of_equal_steps(claim, length):
    """A closed form: on a slope, x_s lies s steps from the start until it meets the wall at −1."""

    def test(solver):
        assert_allclose(
            path(solver, claim, instance("ramp"), 16)[-1], -np.minimum(length * np.arange(16), 1).mean()
        )

    return test


# Mirror descent, and with a penalty that mirror_step takes care of, CMD.
declare = fault("mirror-descent", "cmd")
slip(declare, descent, "The gradient is added", step=balanced(-1))
slip(declare, descent, "The 2 is left out of the step", step=balanced(sqrt(0.5)))
slip(declare, descent, "The last iterate in place of the mean", report="last")
declare = fault("mirror-descent")
slip(declare, descent, "The 2 is outside the root", step=balanced(sqrt(2)))
slip(declare, descent, "A missing root: the step falls as 1/k", step=balanced(power=1))
slip(declare, descent, "R² in place of R", step=lambda task, s: task.radius * balanced()(task, s))
slip(declare, descent, "L is left out of the step", step=lambda task, s: task.lipschitz * balanced()(task, s))
slip(declare, descent, "The mean is of x_1, ..., x_k", report="later")
slip(declare, descent, "The sum is divided by k + 1", extra=1)
slip(declare, descent, "A Euclidean step with the entropy's constants", move=euclidean)
slip(declare, descent, "The projection is skipped", move=unprojected)
slip(declare, descent, "Inner points are pushed to the boundary", move=outward)
slip(declare, descent, "The weights are not renormalised", move=own_entropy(normalised=False))
slip(declare, descent, "An entrywise exponential of matrices", move=own_entropy(kind="spectrahedron"))
slip(variant("mirror-descent"), descent, "Its own exponential weights", move=own_entropy())
slip(variant("mirror-descent"), descent, "Lazy steps of the same size", lazy=True, step=balanced())
slip(variant("mirror-descent"), single_precision(descent), "Single precision")

declare = fault("dual-averaging")
slip(declare, descent, "The gradients are added", lazy=True, step=balanced(-0.5))
slip(
    declare,
    descent,
    "The gradients are averaged, not summed",
    lazy=True,
    step=lambda t, s: balanced(0.5)(t, s) / s,
)
slip(declare, descent, "The sum is overwritten by each gradient", lazy=True, memory=0.0)
slip(declare, descent, "A missing root: the step falls as 1/k", lazy=True, step=balanced(0.5, 1))
slip(declare, descent, "The horizon is left out of the step", lazy=True, step=balanced(0.5, 0))
slip(declare, descent, "Half the step", lazy=True, step=balanced(0.25))
slip(declare, descent, "The projection is skipped", lazy=True, move=unprojected)
slip(declare, descent, "A Euclidean step with the entropy's constants", lazy=True, move=euclidean)
declare = benign("dual-averaging", caught_by=means_of_equal_steps("dual-averaging", 1 / 8))
slip(declare, descent, "The last iterate in place of the mean", lazy=True, report="last")
slip(declare, descent, "The mean is of x_1, ..., x_k", lazy=True, report="later")
slip(
    variant("dual-averaging"),
    descent,
    "Steps that fall as 1/√s",
    lazy=True,
    step=lambda t, s: t.radius / t.lipschitz / sqrt(s),
)


def prox(task, x, g, step):
    return task.prox(x - step * g, step)


def unscaled_threshold(task, x, g, step):
    return task.prox(x - step * g, 1.0)


def penalty_by_subgradient(task, x, g, step):
    return task.project(x - step * (g + task.penalty.lam * np.sign(x)))


def penalty_counted_once(task, x, g, step):
    return task.prox(x - step * g, balanced()(task, 1))


slip(fault("cmd"), descent, "The penalty is ignored", move=euclidean)
slip(fault("cmd"), descent, "The threshold is not scaled by the step", move=unscaled_threshold)
slip(fault("cmd"), descent, "The penalty is linearised too", move=penalty_by_subgradient)
slip(variant("cmd"), descent, "Proximal subgradient steps", move=prox)
for text, changes in {
    "The penalty is ignored": {"move": euclidean},
    "The threshold is not scaled by the step": {"move": unscaled_threshold},
    "The penalty counts once, not s times": {"move": penalty_counted_once},
    "The sum is overwritten by each gradient": {"memory": 0.0},
}.items():
    slip(fault("rda"), descent, text, lazy=True, step=balanced(), **changes)
slip(
    variant("rda"),
    descent,
    "Xiao's steps R/(L√s)",
    lazy=True,
    step=lambda t, s: t.radius / t.lipschitz / sqrt(s),
)
slip(
    benign("rda", caught_by="rda-sharp"),
    descent,
    "The 2 is left out of the step",
    lazy=True,
    step=balanced(sqrt(0.5)),
)


def extragradient(task, step=lambda task: 1 / task.beta, move=granted, mean_of="y", restart="x", second="y"):
    """The letters name the point that is averaged, that the second step leaves, and that steers it."""
    at, total = {"x": task.x0}, 0
    for k in count(1):
        at["y"] = move(task, at["x"], task.grad(at["x"]), step(task))
        g = task.grad(at[second])
        at["next"] = move(task, at[restart], g, step(task))
        total, at["x"] = total + at[mean_of or "y"], at["next"]
        yield total / k if mean_of else at["y"]


def geometric_look_aheads(solver):
    """A closed form: at half the top curvature, y_s is (1/2)(3/4)^(s−1) of the way from x* to x_0."""
    points = path(solver, "mirror-prox", instance("bowl", kappa=2.0, along="flat"), 5)
    assert_allclose(points[-1][0], 2 * (1 - 0.75**5) / 5)


declare = fault("mirror-prox")
slip(declare, extragradient, "Half the step", step=lambda task: 0.5 / task.beta)
slip(declare, extragradient, "The step is 1.5 times too long", step=lambda task: 1.5 / task.beta)
slip(declare, extragradient, "Step 1: β never reaches the solver", step=lambda task: 1.0)
slip(declare, extragradient, "The mean is of x_0, ..., x_(k−1)", mean_of="x")
slip(declare, extragradient, "The mean is of x_1, ..., x_k", mean_of="next")
slip(declare, extragradient, "Exponentials with no shift", move=own_entropy(shifted=False))
slip(declare, extragradient, "The projection is skipped", move=unprojected)
slip(declare, extragradient, "Inner points are pushed to the boundary", move=outward)
slip(declare, stale(extragradient), "The result is one step old")
slip(declare, extragradient, "A Euclidean step with the entropy's constants", move=euclidean)
declare = benign("mirror-prox", caught_by=geometric_look_aheads)
slip(declare, extragradient, "The second step starts from y", restart="y")
slip(declare, extragradient, "The second step reuses the first gradient", second="x")
slip(declare, extragradient, "The last look-ahead point in place of the mean", mean_of=None)
slip(variant("mirror-prox"), extragradient, "Its own exponential weights", move=own_entropy())
slip(variant("mirror-prox"), single_precision(extragradient), "Single precision")


@fault("mirror-prox")
def looks_ahead_with_the_last_gradient(task):
    """The look-ahead step reuses the gradient of the iteration before."""
    x, g, total = task.x0, task.grad(task.x0), 0
    for k in range(1, task.horizon + 1):
        y = task.mirror_step(x, g, 1 / task.beta)
        g = task.grad(y)
        x, total = task.mirror_step(x, g, 1 / task.beta), total + y
        yield total / k
