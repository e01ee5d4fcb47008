"""Slips in the ellipsoid method. The solvers follow Lemma 2.3."""

import numpy as np
from numpy.testing import assert_allclose
from support import instance, path

from . import benign, fault, variant
from .center_of_gravity import cuts


def ellipsoids(task, step=None, shrink=None, grow=None, first=None, root=np.sqrt, start=None, **oracle):
    cut, report = cuts(task, **oracle)
    c, n = task.x0 if start is None else start, task.x0.size
    h = (first or task.radius**2) * np.eye(n)
    while True:
        w = cut(c)
        hw = h @ w
        c = c - (step or 1 / (n + 1)) * hw / root(w @ hw)
        h = (grow or n**2 / (n**2 - 1)) * (h - (shrink or 2 / (n + 1)) * np.outer(hw, hw) / (w @ hw))
        yield report[0]


def first_step_on_a_ball(solver):
    """The second centre is R/(n + 1) downhill."""
    built = instance("incline", n=3, body="ball")
    assert_allclose(np.linalg.norm(path(solver, "ellipsoid", built, 2)[1] - built.x0), 1 / 4)


@variant("ellipsoid")
def ellipsoid_as_printed(task):
    """Updates H itself, as Lemma 2.3 does."""
    return ellipsoids(task)


@variant("ellipsoid")
def ellipsoid_in_single_precision(task):
    """Reports its points as float32."""
    return (x.astype(np.float32) for x in ellipsoids(task))


@variant("ellipsoid")
def deep_cuts(task):
    """Cuts past the centre, by as much as f there is above the best value."""
    c, n, best = task.x0, task.x0.size, task.x0
    h = task.radius**2 * np.eye(n)
    while True:
        w, excess = task.separate(c), 0.0
        if w is None:
            best = min(best, c, key=task.value)
            w, excess = task.grad(c), task.value(c) - task.value(best)
        yield best
        axis, depth = h @ w / np.sqrt(w @ h @ w), excess / np.sqrt(w @ h @ w)
        c = c - (1 + n * depth) / (n + 1) * axis
        h = h - 2 * (1 + n * depth) / ((n + 1) * (1 + depth)) * np.outer(axis, axis)
        h *= n**2 * (1 - depth**2) / (n**2 - 1)


@fault("ellipsoid")
def ellipsoid_never_grows(task):
    """The factor n²/(n² − 1) is left out."""
    return ellipsoids(task, grow=1.0)


@fault("ellipsoid")
def ellipsoid_grows_by_the_root(task):
    """H is multiplied by n/√(n² − 1), the factor for its square root."""
    return ellipsoids(task, grow=task.x0.size / np.sqrt(task.x0.size**2 - 1))


@fault("ellipsoid")
def ellipsoid_grows_too_fast(task):
    """H is multiplied by n/(n − 1)."""
    return ellipsoids(task, grow=task.x0.size / (task.x0.size - 1))


@fault("ellipsoid")
def ellipsoid_shrinks_by_half_as_much(task):
    """1/(n + 1) for 2/(n + 1) in the update of H."""
    return ellipsoids(task, shrink=1 / (task.x0.size + 1))


@fault("ellipsoid")
def ellipsoid_takes_half_the_step(task):
    """The centre moves half as far."""
    return ellipsoids(task, step=0.5 / (task.x0.size + 1))


@benign("ellipsoid", caught_by=first_step_on_a_ball)
def ellipsoid_takes_twice_the_step(task):
    """2/(n + 1) for 1/(n + 1) in the update of the centre, which is the method from a ball of radius 2R."""
    return ellipsoids(task, step=2 / (task.x0.size + 1))


@benign("ellipsoid", caught_by=first_step_on_a_ball)
def ellipsoid_steps_by_one_over_n(task):
    """1/n for 1/(n + 1) in the update of the centre, which for n ≥ 2 is the method from a larger ball."""
    return ellipsoids(task, step=1 / task.x0.size)


@fault("ellipsoid")
def ellipsoid_slightly_too_small(task):
    """The first ball has radius 0.99R."""
    return ellipsoids(task, first=(0.99 * task.radius) ** 2)


@fault("ellipsoid")
def ellipsoid_radius_not_squared(task):
    """H_0 = R·I."""
    return ellipsoids(task, first=task.radius)


@fault("ellipsoid")
def ellipsoid_without_the_root(task):
    """The step is divided by w·Hw, not by its root."""
    return ellipsoids(task, root=lambda square: square)


@fault("ellipsoid")
def ellipsoid_about_the_origin(task):
    """The first ball is centred at 0, not at x_0."""
    return ellipsoids(task, start=0 * task.x0)


@fault("ellipsoid")
def ellipsoid_never_separates(task):
    """The separation oracle is never asked."""
    return ellipsoids(task, separate=False)


@fault("ellipsoid")
def ellipsoid_keeps_infeasible_centres(task):
    """The best centre is chosen among all, feasible or not."""
    return ellipsoids(task, keep="unchecked")
