"""Small saddle-point problems on which a method meets its bound.

Each side starts in the middle of a box. X has the given `radius`, and Y is `stretch` times as large. `n`
repeats each side along a diagonal, and `shift` moves it that many radii from the origin.
"""

import numpy as np

from ..data import Array
from ..domains import Box
from ..instance import Instance
from ..objectives.coupled import Coupled
from ..objectives.separable import Separable
from ..optimum import Optimum
from ..parameters import Fraction, NonNegative, Positive, Size
from ..problem import problem
from .hard import between, placed


def _side(n: int, radius: float, shift: float, place: float) -> tuple[Box, Array]:
    """A box, and the point that lies a fraction `place` of the way from its middle to a corner."""
    middle, away = placed(n, radius, shift)
    return between(middle - radius * away, middle + radius * away), middle - place * radius * away


def _instance(function: Coupled, box: Box) -> Instance:
    return Instance(function, box.middle(), box, certificate=Optimum.exact(function.p.center, 0.0))


@problem("saddle-kink")
def saddle_kink(
    kink: Fraction = 1 - 1e-9,
    weight: Positive = 1.0,
    lipschitz: Positive = 1.0,
    radius: Positive = 1.0,
    stretch: Positive = 1.0,
    n: Size = 1,
    shift: float = 0.0,
) -> Instance:
    """`absolute-value` in x, minus `weight` times its mirror image in y."""
    (box, x), (other, y) = _side(n, radius, shift, kink), _side(n, stretch * radius, -shift, -kink)
    slope = lipschitz / np.sqrt(n)
    return _instance(
        Coupled(Separable(x, kink=slope), Separable(y, kink=weight * slope / stretch), other), box
    )


@problem("saddle-slope")
def saddle_slope(
    slope: Positive = 0.02,
    beta: Positive = 1.0,
    radius: Positive = 1.0,
    stretch: Positive = 1.0,
    n: Size = 1,
    shift: float = 0.0,
) -> Instance:
    """slope·(x − y) on [−1, 1]², stated to have β₁₂ = β₂₁ = beta. A slope of 2/(k + 1) is the worst for k."""
    (box, x), (other, y) = _side(n, radius, shift, 1.0), _side(n, stretch * radius, -shift, 1.0)
    p = Separable(x, slope=slope * beta * (other.middle() - y))
    q = Separable(y, slope=slope * beta * (box.middle() - x))
    return _instance(Coupled(p, q, other, declared=beta), box)


@problem("saddle-bowl")
def saddle_bowl(
    convex: NonNegative = 1.0,
    concave: NonNegative = 1.0,
    coupling: NonNegative = 1.0,
    place: Fraction = 0.5,
    radius: Positive = 1.0,
    stretch: Positive = 1.0,
    n: Size = 1,
    shift: float = 0.0,
) -> Instance:
    """convex·u²/2 + coupling·uv − concave·v²/2, where u and v are x − x* and y − y* in units of their radii.

    The saddle point lies a fraction `place` of the way from the start to the boundary.
    """
    wide = stretch * radius
    (box, x), (other, y) = _side(n, radius, shift, place), _side(n, wide, -shift, -place)
    p, q = Separable(x, curvature=convex / radius**2), Separable(y, curvature=concave / wide**2)
    return _instance(Coupled(p, q, other, coupling / (radius * wide)), box)
