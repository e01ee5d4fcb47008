"""Nesterov's methods and FISTA. x is the prox iterate and z the extrapolated point."""

from itertools import count
from math import sqrt

import numpy as np
from support import instance, path

from . import benign, fault, variant
from .making import single_precision, slip, stale

BOTH = ("agd", "fista")


def grown(t):
    return (1 + sqrt(1 + 4 * t * t)) / 2


def fista(task, grow=grown, momentum=lambda t, new, k: (t - 1) / new, step=None, threshold=None, report="x"):
    eta = 1 / task.beta if step is None else step(task)
    x = z = task.x0
    t = 1.0
    for k in count():
        x, previous = task.prox(z - eta * task.grad(z), threshold or eta), x
        t, old = grow(t), t
        z = x + momentum(old, t, k) * (x - previous)
        yield x if report == "x" else z


def strong(task, momentum=lambda kappa: (sqrt(kappa) - 1) / (sqrt(kappa) + 1), **changes):
    return fista(task, momentum=lambda *_: momentum(task.beta / task.alpha), **changes)


def first_step_is_exact(solver):
    """On βx²/2, a step of 1/β lands on the minimiser."""
    assert abs(path(solver, "agd", instance("bowl", kappa=1.0, n=1, beta=3.0), 1)[0]).max() < 1e-15


def times(factor):
    return lambda task: factor / task.beta


slip(fault(*BOTH), fista, "A misplaced parenthesis: t⁺ = 1 + √(1 + 4t²)/2", grow=lambda t: grown(t) + 0.5)
slip(fault(*BOTH), fista, "A missing square: t⁺ = (1 + √(1 + 4t))/2", grow=lambda t: grown(sqrt(t)))
slip(fault(*BOTH), fista, "The 4 is left out of t⁺", grow=lambda t: grown(t / 2))
slip(fault(*BOTH), fista, "A missing root in t⁺", grow=lambda t: (2 + 4 * t * t) / 2)
slip(fault(*BOTH), fista, "The momentum is never applied", momentum=lambda *_: 0.0)
slip(fault(*BOTH), fista, "The momentum has the wrong sign", momentum=lambda t, new, k: (1 - t) / new)
slip(fault(*BOTH), fista, "The momentum is halved", momentum=lambda t, new, k: (t - 1) / new / 2)
slip(fault(*BOTH), fista, "A constant momentum of 0.9", momentum=lambda *_: 0.9)
slip(
    fault(*BOTH), fista, "The momentum is capped at 0.99", momentum=lambda t, new, k: min((t - 1) / new, 0.99)
)
slip(fault(*BOTH), fista, "Momentum t/t⁺: the 1 is left out", momentum=lambda t, new, k: t / new)
slip(
    fault(*BOTH),
    fista,
    "Momentum (t⁺ − 1)/t: the indices are swapped",
    momentum=lambda t, new, k: (new - 1) / t,
)
slip(
    fault(*BOTH),
    fista,
    "Momentum (t − 1)/t: t is updated too early",
    momentum=lambda t, new, k: (new - 1) / new,
)
slip(fault(*BOTH), fista, "Momentum k/(k + 4)", momentum=lambda t, new, k: k / (k + 4))
slip(fault(*BOTH), fista, "Half the step", step=times(0.5))
slip(fault(*BOTH), fista, "A step 5% too short", step=times(0.95))
slip(fault(*BOTH), fista, "A step 40% too long: β is underestimated", step=times(1.4))
slip(fault(*BOTH), fista, "Step 1: β never reaches the solver", step=lambda task: 1.0)
slip(fault(*BOTH), fista, "The step is capped at 1", step=lambda task: min(1.0, 1 / task.beta))
slip(fault("fista"), fista, "The extrapolated point is returned", report="z")
slip(fault("fista"), fista, "The threshold is not scaled by the step", threshold=1.0)
slip(fault("fista"), stale(fista), "The result is one step old")
slip(benign("fista", caught_by=first_step_is_exact), fista, "A step 10% too long", step=times(1.1))
slip(benign("agd", caught_by=first_step_is_exact), fista, "A step 30% too long", step=times(1.3))
slip(benign("agd", caught_by=first_step_is_exact), stale(fista), "The result is one step old")

slip(fault("agd-strong"), strong, "κ in place of √κ in the momentum", momentum=lambda c: (c - 1) / (c + 1))
slip(fault("agd-strong"), strong, "No momentum", momentum=lambda c: 0.0)
slip(fault("agd-strong"), strong, "κ is inverted", momentum=lambda c: (1 - sqrt(c)) / (1 + sqrt(c)))
slip(fault("agd-strong"), strong, "The momentum is squared", momentum=lambda c: (1 - 2 / (sqrt(c) + 1)) ** 2)
slip(fault("agd-strong"), strong, "A constant momentum of 0.9", momentum=lambda c: 0.9)
slip(fault("agd-strong"), strong, "Half the step", step=times(0.5))
slip(fault("agd-strong"), strong, "Step 2/(α + β)", step=lambda task: 2 / (task.alpha + task.beta))
slip(fault("agd-strong"), strong, "Momentum 1 − 1/√κ", momentum=lambda c: 1 - 1 / sqrt(c))
slip(
    fault("agd-strong"),
    strong,
    "Momentum capped at 0.99",
    momentum=lambda c: min(1 - 2 / (sqrt(c) + 1), 0.99),
)
slip(fault("agd-strong"), fista, "The momentum of the convex case")


def extrapolating(task, ahead, at=lambda x, z: z):
    x = z = task.x0
    t = 1.0
    while True:
        new, grew = task.prox(z - task.grad(at(x, z)) / task.beta, 1 / task.beta), grown(t)
        x, z, t = new, ahead(new, x, z, (t - 1) / grew), grew
        yield x


slip(
    fault(*BOTH),
    extrapolating,
    "Momentum from the wrong point",
    ahead=lambda new, x, z, m: new + m * (new - z),
)
slip(
    fault(*BOTH),
    extrapolating,
    "Extrapolation from the old point",
    ahead=lambda new, x, z, m: x + m * (new - x),
)
slip(
    fault(*BOTH),
    extrapolating,
    "The gradient is taken at x, as in the heavy ball",
    ahead=lambda new, x, z, m: new + m * (new - x),
    at=lambda x, z: x,
)


@fault(*BOTH, "agd-strong")
def shared_buffer(task):
    """The previous point is the same array as the current one."""
    x, z = task.x0, task.x0.copy()
    for k in count():
        previous = x
        x[:] = task.prox(z - task.grad(z) / task.beta, 1 / task.beta)
        z = x + k / (k + 3) * (x - previous)
        yield x


@fault("agd-strong")
def gradient_at_the_old_point(task):
    """The gradient is taken before the extrapolation."""
    momentum = 1 - 2 / (sqrt(task.beta / task.alpha) + 1)
    x = previous = task.x0
    while True:
        x, previous = x + momentum * (x - previous) - task.grad(x) / task.beta, x
        yield x


@fault("agd-strong")
def heavy_ball(task):
    """Polyak's heavy ball, tuned for quadratics."""
    root = sqrt(task.beta / task.alpha)
    x = previous = task.x0
    while True:
        step = 4 / (sqrt(task.beta) + sqrt(task.alpha)) ** 2 * task.grad(x)
        x, previous = x - step + ((root - 1) / (root + 1)) ** 2 * (x - previous), x
        yield x


slip(variant(*BOTH), fista, "Momentum k/(k + 3), counted from 0", momentum=lambda t, new, k: k / (k + 3))
slip(variant(*BOTH), fista, "A step rounded to float32", step=lambda task: float(np.float32(1 / task.beta)))
slip(variant(*BOTH), single_precision(fista), "Everything in float32")
slip(variant("agd-strong"), single_precision(strong), "Everything in float32")


@variant(*BOTH)
def probing(task):
    """A few probing calls before the first step, and a second gradient each iteration."""
    for _ in range(5):
        task.grad(task.x0 + task.rng.standard_normal(task.x0.shape))
    for x in fista(task):
        task.grad(x)
        yield x


@variant(*BOTH, slack=2)
def backtracking(task):
    """β is found by backtracking."""
    x = z = task.x0
    t, beta = 1.0, task.beta / 50
    while True:
        g, value = task.grad(z), task.value(z)
        while True:
            new = task.prox(z - g / beta, 1 / beta)
            if beta >= task.beta or task.value(new) <= value + (g + beta / 2 * (new - z)) @ (new - z):
                break
            beta *= 2
        x, z, t = new, new + (t - 1) / grown(t) * (new - x), grown(t)
        yield x


@variant(*BOTH)
def monotone(task):
    """The better of the last two points is kept, where the objective can be evaluated."""
    best = None
    for x in fista(task):
        best = x if best is None or task.penalty or task.value(x) <= task.value(best) else best
        yield best
