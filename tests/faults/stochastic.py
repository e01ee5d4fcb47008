"""Stochastic mirror descent, mini-batches, SVRG and coordinate descent."""

from itertools import count
from math import ceil, sqrt

import numpy as np
from support import instance, path

from . import benign, fault, variant
from .making import slip


def mirror(task, step, after=True, samples=1, divisor=None, last=False, euclidean=False):
    x, total = task.x0, 0
    for s in count(1):
        g = sum(task.stochastic_grad(x) for _ in range(samples)) / (divisor or samples)
        new = task.project(x - step(task) * g) if euclidean else task.mirror_step(x, g, step(task))
        total, x = total + (new if after else x), new
        yield x if last else total / s


def eta(task, size):
    return task.radius / size * sqrt(2 / task.horizon) if size else np.inf


def batched(claim, method, text, **changes):
    slip(fault(*claim.split()), method, text, batch=True, **changes)


def lipschitz_step(factor):
    return lambda task: factor * eta(task, task.lipschitz)


def smooth_step(task):
    return 1 / (task.beta + 1 / eta(task, task.noise))


def minibatch_step(task):
    return 1 / (task.beta + 1 / eta(task, task.lipschitz * sqrt(2 / task.batch_size)))


def first_step_is_the_formula(solver):
    """On x/10 over [0, 2] from 1, with β = 1 and no noise: R = 1/√2, B = 1/10 and m = 4."""
    built = instance("noisy-slope", slope=0.1, beta=1.0, noise=0.0)
    assert np.allclose(path(solver, "minibatch-sgd", built, 1)[0], 1 - 0.1 / (1 + 0.1 / sqrt(2)))


SMD = "stochastic-mirror-descent"
batched(SMD, mirror, "The 2 is left out of the step", step=lipschitz_step(sqrt(0.5)), after=False)
batched(SMD, mirror, "The gradient is added", step=lipschitz_step(-1), after=False)
batched(SMD, mirror, "The last iterate in place of the mean", step=lipschitz_step(1), last=True)
batched("sgd-smooth", mirror, "Step 1/β: the noise is ignored", step=lambda task: 1 / task.beta)
batched("sgd-smooth", mirror, "Step η: β is ignored", step=lambda task: min(eta(task, task.noise), 1e9))
batched("sgd-smooth", mirror, "Step 1/(β + η)", step=lambda task: 1 / (task.beta + eta(task, task.noise)))
batched("sgd-smooth", mirror, "Half the step", step=lambda task: smooth_step(task) / 2)
batched("sgd-smooth", mirror, "The mean is of x_0, ..., x_(k−1)", step=smooth_step, after=False)
batched(
    "minibatch-sgd", mirror, "The batch is divided by m twice", step=minibatch_step, samples=4, divisor=16
)
batched("minibatch-sgd", mirror, "Step 1/β: the noise is ignored", step=lambda task: 1 / task.beta, samples=4)
slip(
    benign("minibatch-sgd", caught_by=first_step_is_the_formula),
    mirror,
    "A batch of 4 is summed",
    batch=True,
    step=minibatch_step,
    samples=4,
    divisor=1,
)


def svrg(task, step=0.1, length=20, centre=1, full=1, same_index=True, refresh=True, last=False):
    y = anchor = task.x0
    steps = ceil(length * task.beta / task.alpha)
    while True:
        anchor = y if refresh else anchor
        x, total, gradient = y, 0, task.grad(anchor)
        for _ in range(steps):
            i, j = task.rng.integers(task.components, size=(2, *y.shape[:-1]))
            control = centre * task.component_grad(anchor, i if same_index else j)
            total, x = (
                total + x,
                x - step / task.beta * (task.component_grad(x, i) - control + full * gradient),
            )
        y = x if last else total / steps
        yield y


batched("svrg", svrg, "No variance reduction", centre=0, full=0)
batched("svrg", svrg, "The full gradient is left out", full=0)
batched("svrg", svrg, "The full gradient is subtracted", full=-1)
batched("svrg", svrg, "The anchor's component is added", centre=-1)
batched("svrg", svrg, "Two different indices in one step", same_index=False)
batched("svrg", svrg, "The anchor is never moved", refresh=False)
batched("svrg", svrg, "Epochs of κ steps", length=1)
batched("svrg", svrg, "Step 10/β", step=10)
slip(variant("svrg"), svrg, "The epoch's last point in place of its mean", batch=True, last=True)


def coordinate(
    task, step=lambda task: 1 / task.beta, chances=lambda task: task.beta**task.gamma, mean=False, shift=0
):
    x, total, n = task.x0, 0, task.x0.shape[-1]
    weights = chances(task) * np.ones(n)
    for s in count(1):
        total, i = total + x, task.rng.choice(n, x.shape[:-1], p=weights / weights.sum())
        move = (step(task) * np.ones(n))[i] * task.partial(x, i)
        x = x - move[..., None] * np.eye(n)[(i + shift) % n]
        yield total / s if mean else x


def uniform(power):
    """The step of Theorem 6.6, with n to this power under its root."""
    return {
        "step": lambda t: eta(t, t.lipschitz) * sqrt(t.x0.shape[-1] ** power),
        "chances": lambda t: 1,
        "mean": True,
    }


batched("rcd-lipschitz", coordinate, "The printed step, n times too short", **uniform(-1))
batched("rcd-lipschitz", coordinate, "n is left out of the step", **uniform(0))
batched("rcd-lipschitz", coordinate, "The neighbouring coordinate is moved", **uniform(1), shift=1)
batched("rcd rcd-strong", coordinate, "The neighbouring coordinate is moved", shift=1)
batched("rcd rcd-strong", coordinate, "Step β_i", step=lambda task: task.beta)
batched("rcd rcd-strong", coordinate, "Step 2/β_i", step=lambda task: 2 / task.beta)
batched(
    "rcd rcd-strong",
    coordinate,
    "The last coordinate is never drawn",
    chances=lambda t: np.r_[t.beta[:-1], 1e-30],
)
batched(
    "rcd-strong", coordinate, "The largest β_i for every coordinate", step=lambda task: 1 / task.beta.max()
)
batched("rcd-strong", coordinate, "Uniform sampling, whatever γ is", chances=lambda task: 1)
batched("rcd-strong", coordinate, "Half the step", step=lambda task: 0.5 / task.beta)
slip(variant("rcd", "rcd-strong"), coordinate, "Coordinates drawn by rng.choice", batch=True)
