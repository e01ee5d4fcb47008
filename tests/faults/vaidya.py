"""Slips in Vaidya's method. The solvers follow section 2.3."""

from itertools import islice, pairwise

import numpy as np

from ratebench.algorithms.methods.ellipsoid import ellipsoid

from . import benign, fault, variant
from .center_of_gravity import cuts


def volumetric(
    task,
    smallest=0.1,
    depth=10.0,
    side=1.0,
    drop=np.argmin,
    power=2,
    newton=8,
    radius=None,
    start=1,
    **oracle,
):
    """A polytope a·x ≥ b, recentred by steps in the metric Q. It returns when the slacks reach rounding."""
    cut, report = cuts(task, **oracle)
    x, n, radius = start * task.x0, task.x0.size, radius or task.radius
    a = -np.linalg.qr(np.eye(n + 1, n) - 1 / (n + 1))[0] * np.sqrt((n + 1) / n)
    b = a @ x - radius

    def scores():
        rows = a / (a @ x - b)[:, None]
        inverse = np.linalg.pinv(rows)
        return rows, inverse, np.linalg.norm(rows @ inverse, axis=1) ** power

    rows, inverse, leverage = scores()
    while 1e-11 * radius < (a @ x - b).min() < 1e6 * radius and len(a) < 200:
        weakest = leverage.min()
        if weakest < smallest:
            a, b = np.delete(a, drop(leverage), axis=0), np.delete(b, drop(leverage))
        else:
            c = -cut(x)
            c = c / np.linalg.norm(c)
            a, b = (
                np.vstack([a, c]),
                np.append(b, c @ x - side * np.linalg.norm(c @ inverse) / np.sqrt(depth)),
            )
        rows, inverse, leverage = scores()
        for _ in range(newton):
            step = np.linalg.lstsq(np.sqrt(leverage)[:, None] * rows, np.sqrt(leverage), rcond=None)[0] / 2
            x = x + step / max(1, 2 * np.abs(rows @ step).max())
            rows, inverse, leverage = scores()
            if np.abs(rows @ step).max() < 0.02:
                break
        barrier = np.log(np.linalg.svd(rows, compute_uv=False)).sum()
        task.expose(barrier=barrier, rows=len(a), leverage=leverage.sum(), weakest=weakest, depth=depth)
        yield report[0]


@variant("vaidya", "vaidya-barrier")
def vaidya_with_rough_centres(task):
    """Recentres only roughly, with Vaidya's matrix Q for the Hessian."""
    return volumetric(task)


@variant("vaidya")
def vaidya_by_ellipsoids(task):
    """Any faster cutting-plane method: here the built-in ellipsoid method."""
    return ellipsoid(task)


@fault("vaidya", "vaidya-barrier")
def vaidya_keeps_the_wrong_side(task):
    """Adds the gradient as the row of a·x ≥ b, not its negative."""
    return volumetric(task, uphill=True)


@fault("vaidya")
def vaidya_drops_the_strongest_row(task):
    """Drops the row of the largest leverage score."""
    return islice(volumetric(task, drop=np.argmax), 300)


@fault("vaidya")
def vaidya_cycles(task):
    """The monograph's shallow cuts with ε = 0.1, so that each new row is dropped at once."""
    return islice(volumetric(task, depth=0.1**0.5 / 5), 300)


@fault("vaidya")
def vaidya_stops_at_a_loose_tolerance(task):
    """Stops for good once the points move by less than R/1000."""
    for x, following in pairwise(volumetric(task)):
        yield x
        if 0 < np.linalg.norm(following - x) < 1e-3 * task.radius:
            return


@fault("vaidya")
def vaidya_never_recentres(task):
    """The query point is never moved."""
    return volumetric(task, newton=0)


@fault("vaidya")
def vaidya_ignores_the_radius(task):
    """The first simplex holds the unit ball, whatever R is."""
    return volumetric(task, radius=1.0)


@fault("vaidya")
def vaidya_about_the_origin(task):
    """The first simplex is centred at 0, not at x_0."""
    return volumetric(task, start=0)


@fault("vaidya")
def vaidya_never_separates(task):
    """The separation oracle is never asked."""
    return volumetric(task, separate=False)


@fault("vaidya")
def vaidya_cuts_on_the_far_side(task):
    """The cut's offset has the wrong sign, which leaves the query point outside."""
    return volumetric(task, side=-1.0)


@benign("vaidya", caught_by="vaidya-leverage")
def vaidya_roots_of_the_scores(task):
    """Takes the roots of the leverage scores for the scores."""
    return volumetric(task, power=1, smallest=0.3)
