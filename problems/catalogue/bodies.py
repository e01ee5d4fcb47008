"""Piecewise linear functions on convex bodies, for cutting-plane methods (Bubeck 2015, chapter 2).

The body is about one unit long, and the start is its centre. `thin` squeezes body and function alike, by
up to that factor along the axes. The minimiser is `shift` away from the origin.
"""

from typing import Annotated, Literal, TypeAlias

import numpy as np
from annotated_types import Ge, Le

from .. import synthetic
from ..arrays import length
from ..data import Array
from ..domains import Ball, Box, Domain
from ..domains.polytope import Polytope
from ..errors import InputError
from ..instance import Instance
from ..objectives.pyramid import Pyramid
from ..optimum import Optimum
from ..parameters import Fraction, Seed, Size
from ..problem import problem

Body: TypeAlias = Literal["simplex", "box", "ball"]
Thinness: TypeAlias = Annotated[float, Ge(1e-6), Le(1)]
Shift: TypeAlias = Annotated[float, Ge(-1e4), Le(1e4)]


def _reserve(n: int, body: Body) -> None:
    synthetic.reserve(float(n) ** (3 if body == "simplex" else 2), f"a {body} in {n} dimensions")


def on_body(
    slopes: Array, inward: Array, inset: float, body: Body, thin: float, shift: float, turn: Array
) -> Instance:
    """A pyramid on {u ≥ 0, Σu ≤ 1}, the unit cube or a ball through 0, squeezed, and turned if a simplex.

    Its apex is a fraction `inset` of the way from the corner u = 0 to the centre. `inward` points from
    there to the ball's centre.
    """
    n = len(inward)
    if body == "ball" and thin != 1:
        raise InputError("a ball cannot be thin; leave out thin, or use a simplex or a box")
    frame = (turn if body == "simplex" else np.eye(n)) * np.geomspace(1, thin, n)
    inverse = np.linalg.inv(frame)
    middle = frame @ (
        inward / length(inward) if body == "ball" else np.full(n, 1 / (2 if body == "box" else n + 1))
    )
    apex = np.full(n, shift / np.sqrt(n))
    corner = apex - inset * middle
    domain: Domain
    if body == "ball":
        domain = Ball(corner + middle, 1.0)
    elif body == "box":
        domain = Box(corner, corner + frame.diagonal())
    else:
        a = np.vstack([-inverse, inverse.sum(axis=0)])
        sizes = np.linalg.norm(a, axis=1)
        # The incentre weighs each vertex by the area of the opposite face.
        incentre = corner + frame @ sizes[:n] / sizes.sum()
        domain = Polytope(a / sizes[:, None], (a @ corner + np.eye(n + 1)[n]) / sizes, incentre)
    objective = Pyramid(slopes @ inverse, apex)
    return Instance(objective, corner + middle, domain, certificate=Optimum.exact(apex, 0.0))


@problem("incline")
def incline(
    n: Size = 2,
    body: Body = "simplex",
    tilt: Fraction = 0.0,
    thin: Thinness = 1.0,
    shift: Shift = 0.0,
    seed: Seed = 0,
) -> Instance:
    """A linear function on a simplex with an interior, a box or a ball; least at a corner.

    With no `tilt` it is level on the simplex's opposite face, the worst case of Grünbaum's lemma.
    """
    _reserve(n, body)
    slope = 1 - tilt * np.linspace(0, 1, n)
    turn = synthetic.orthonormal(np.random.default_rng(seed), n, n)
    return on_body(slope[None], slope, 0.0, body, thin, shift, turn)


@problem("pyramid")
def pyramid(
    n: Size = 2,
    body: Body = "simplex",
    inset: Fraction = 0.37,
    thin: Thinness = 1.0,
    shift: Shift = 0.0,
    seed: Seed = 0,
) -> Instance:
    """The maximum of n + 1 linear functions on a body, least a fraction `inset` from a corner to the centre.

    Its sublevel sets are regular simplices, so a cutting-plane method must close in from every direction.
    """
    _reserve(n, body)
    rng = np.random.default_rng(seed)
    regular = np.linalg.qr(np.eye(n + 1, n) - 1 / (n + 1))[0]
    slopes, turn = regular @ synthetic.orthonormal(rng, n, n), synthetic.orthonormal(rng, n, n)
    return on_body(slopes, np.ones(n), inset, body, thin, shift, turn)
