"""Saddle-point mirror descent, exact and stochastic, and saddle-point mirror prox."""

from itertools import count
from math import sqrt

import numpy as np
from numpy.testing import assert_allclose
from support import instance, path

from . import benign, fault, variant
from .making import slip


def granted(task, z, g, steps):
    return task.mirror_step(z, g, steps)


def euclidean(task, z, g, steps):
    return task.project((z[0] - steps[0] * g[0], z[1] - steps[1] * g[1]))


def y_unprojected(task, z, g, steps):
    return task.mirror_step(z, g, steps)[0], z[1] - steps[1] * g[1]


def y_unshifted(task, z, g, steps):
    x, y = task.mirror_step(z, g, steps)
    weights = z[1] * np.exp(-steps[1] * g[1])
    return x, weights / weights.sum() if task.domain.parts[1].kind == "simplex" else y


def balanced(x=1.0, y=1.0, power=0.5):
    return lambda task: np.multiply((x, y), task.radius) / task.lipschitz * sqrt(2) / task.horizon**power


def descent(task, steps=None, move=granted, report="mean", sampled=False, frozen=False, dtype=float):
    """With `frozen`, the first answer of the oracle is used for ever."""
    z, sums, etas, g = task.x0, (0, 0), tuple((steps or balanced())(task)), None
    for k in count(1):
        if g is None or not frozen:
            g = task.stochastic_grad(z) if sampled else task.grad(z)
        new = move(task, z, g, etas)
        point, z = new if report == "later" else z, new
        sums = sums[0] + point[0], sums[1] + point[1]
        x, y = z if report == "last" else (sums[0] / k, z[1] if report == "last y" else sums[1] / k)
        yield x.astype(dtype), y.astype(dtype)


for claim, how in (("sp-md", {}), ("stochastic-sp-md", {"sampled": True, "batch": True})):
    declare = fault(claim)
    slip(declare, descent, "Both players minimise", steps=balanced(y=-1), **how)
    slip(declare, descent, "A missing root: the steps fall as 1/k", steps=balanced(power=1), **how)
    slip(declare, descent, "The horizon is left out of the steps", steps=balanced(power=0), **how)
    slip(declare, descent, "The two steps are swapped", steps=lambda task: balanced()(task)[::-1], **how)
    slip(declare, descent, "The weights are left out", steps=lambda task: [sqrt(2 / task.horizon)] * 2, **how)
    slip(declare, descent, "y is not projected", move=y_unprojected, **how)
    slip(declare, descent, "The last pair in place of the means", report="last", **how)
    slip(declare, descent, "Only x is averaged", report="last y", **how)
    slip(declare, descent, "The oracle is asked only once", frozen=True, **how)
    slip(variant(claim), descent, "Reports in single precision", dtype=np.float32, **how)
declare = fault("sp-md")
slip(declare, descent, "Euclidean steps with the entropy's constants", move=euclidean)
slip(declare, descent, "The 2 is left out of the steps", steps=balanced(sqrt(0.5), sqrt(0.5)))
slip(declare, descent, "The step of y is √2 too long", steps=balanced(y=sqrt(2)))
slip(declare, descent, "The means are of z_1, ..., z_k", report="later")


def weighted(factor=1.0, terms=1.0, power=2):
    """The theorem's steps. `terms` masks the entries of the maximum."""

    def steps(task):
        largest = np.max(task.beta * np.outer(task.radius, task.radius) * terms)
        return factor * np.power(task.radius, power) / (2 * largest)

    return steps


def extragradient(task, steps=None, move=granted, mean_of="w", restart="z", second="w", dtype=float):
    """The letters name the pair that is averaged, that the second step leaves, and that gives its field."""
    at, sums, etas = {"z": task.x0}, (0, 0), tuple((steps or weighted())(task))
    for k in count(1):
        w = at["w"] = move(task, at["z"], task.grad(at["z"]), etas)
        g = task.grad(at[second])
        at["next"] = move(task, at[restart], g, etas)
        point, at["z"] = at[mean_of or "w"], at["next"]
        sums = sums[0] + point[0], sums[1] + point[1]
        yield [(total / k).astype(dtype) for total in sums] if mean_of else w


def geometric_look_aheads(solver):
    """A closed form: with no coupling, w_s is (1/2)(3/4)^(s−1) of the way from z* = (−1/2, 1/2) to 0."""
    x, y = path(solver, "sp-mp", instance("saddle-bowl", coupling=0.0), 5)[-1]
    assert_allclose([x + 0.5, 0.5 - y], (1 - 0.75**5) / 5)


declare = fault("sp-mp")
slip(declare, extragradient, "Both players minimise", steps=lambda task: weighted()(task) * (1, -1))
slip(declare, extragradient, "Half the step", steps=weighted(0.5))
slip(declare, extragradient, "Four times the step", steps=weighted(4))
slip(declare, extragradient, "A missing square: steps of ηR", steps=weighted(power=1))
slip(declare, extragradient, "The weights are left out", steps=weighted(power=0))
slip(declare, extragradient, "The two steps are swapped", steps=lambda task: weighted()(task)[::-1])
slip(declare, extragradient, "β₁₁ is left out of the maximum", steps=weighted(terms=[[0, 1], [1, 1]]))
slip(declare, extragradient, "β₂₂ is left out of the maximum", steps=weighted(terms=[[1, 1], [1, 0]]))
slip(declare, extragradient, "The means are of z_0, ..., z_(k−1)", mean_of="z")
slip(declare, extragradient, "The last look-ahead pair in place of the means", mean_of=None)
slip(declare, extragradient, "The second step starts from w", restart="w")
slip(declare, extragradient, "The second step reuses the first field", second="z")
slip(declare, extragradient, "y is not projected", move=y_unprojected)
slip(declare, extragradient, "Exponentials with no shift", move=y_unshifted)
slip(declare, extragradient, "Euclidean steps with the entropy's constants", move=euclidean)
declare = benign("sp-mp", caught_by=geometric_look_aheads)
slip(declare, extragradient, "The 2 is left out of η", steps=weighted(2))
slip(declare, extragradient, "The means are of z_1, ..., z_k", mean_of="next")
slip(variant("sp-mp"), extragradient, "Reports a list, in single precision", dtype=np.float32)
