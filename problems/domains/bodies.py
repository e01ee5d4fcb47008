"""What cutting-plane methods need to know of a convex body: its faces, corners and volume."""

from itertools import product
from math import lgamma, log, pi

import numpy as np

from ..arrays import length
from ..data import Array
from .balls import Ball, L1Ball
from .base import Domain
from .box import Box
from .polytope import Polytope, volume_and_centroid

LISTED = 12  # the dimension up to which 2^n corners or faces are listed
TRIANGULATED = 6  # the dimension up to which a polytope's volume is exact


def _signs(n: int) -> Array:
    return np.array(list(product((-1.0, 1.0), repeat=n)))


def halfspaces(body: Domain) -> tuple[Array, Array] | None:
    """The body as a·x ≤ b, where it is a polytope with few enough faces."""
    n = body.shape[0]
    if isinstance(body, Polytope):
        return body.a, body.b
    if isinstance(body, Box):
        return np.vstack([np.eye(n), -np.eye(n)]), np.concatenate([body.upper, -body.lower])
    if isinstance(body, L1Ball) and n <= LISTED:
        return _signs(n) / body.widths, np.ones(2**n)
    if isinstance(body, Ball) and n == 1:
        return halfspaces(Box(body.center - body.radius, body.center + body.radius))
    return None


def vertices(body: Domain) -> Array | None:
    """Points whose convex hull is the body, where there are few enough."""
    n = body.shape[0]
    if isinstance(body, Box) and n <= LISTED:
        return np.where(_signs(n) > 0, body.upper, body.lower)
    if isinstance(body, L1Ball):
        return np.vstack([np.diag(body.widths), -np.diag(body.widths)])
    return body.vertices if isinstance(body, Polytope) else None


def log_ball_volume(n: int, radius: float = 1.0) -> float:
    return n * log(radius) + n / 2 * log(pi) - lgamma(n / 2 + 1)


def log_volume(body: Domain) -> float:
    """The log of the volume; where that is not known, of the volume of a ball inside."""
    n = body.shape[0]
    if isinstance(body, Box):
        return float(np.log(body.upper - body.lower).sum())
    if isinstance(body, L1Ball):
        return float(np.log(2 * body.widths).sum()) - lgamma(n + 1)
    points = vertices(body)
    if points is not None and (n <= TRIANGULATED or len(points) == n + 1):
        rounded, factor = np.linalg.qr(points - points.mean(axis=0))
        return volume_and_centroid(rounded)[0] + float(np.log(np.abs(factor.diagonal())).sum())
    return log_ball_volume(n, body.inradius())


def separate(body: Domain, x: Array) -> Array | None:
    """None if x is in the body, and else a w with w·(y − x) ≤ 0 on it. For a batch, rows of 0 stand for None.

    The normals come from the body's own description: x minus its projection is noise near the boundary.
    """
    if isinstance(body, Polytope):
        excess = x @ body.a.T - body.b
        inside, w = excess.max(axis=-1) <= 0, body.a[excess.argmax(axis=-1)].copy()
    elif isinstance(body, Ball):
        inside, w = length(x - body.center) <= body.radius, x - body.center
    elif isinstance(body, L1Ball):
        inside, w = (np.abs(x) / body.widths).sum(axis=-1) <= 1, np.sign(x) / body.widths
    else:
        w = x - body.project(x)
        inside = ~w.any(axis=-1)
    if x.ndim > 1:
        return np.where(np.expand_dims(inside, -1), 0.0, w)
    return None if inside else w
