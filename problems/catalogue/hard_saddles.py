"""Small saddle-point problems on which a method meets its bound.

Each side starts in the middle of its set. X has the given `radius`, and Y is `stretch` times as large. `n`
repeats each side along a diagonal, and `shift` moves it that many radii from the origin.
"""

import numpy as np

from .. import synthetic
from ..data import Array
from ..domains import Ball, Box, Simplex
from ..instance import Instance
from ..objectives.coupled import Coupled
from ..objectives.maximum import Maximum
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


@problem("saddle-wedge")
def saddle_wedge(lipschitz: Positive = 1.0, radius: Positive = 1.0) -> Instance:
    """L·(x_1 + √15·|x_2|)/4 on a disc, against a feeble opponent. A step of R/L ends at a gap of 9RL/8."""
    origin = np.zeros(2)
    f = Separable(origin, slope=lipschitz * np.array([0.25, 0]), kink=lipschitz * np.array([0, 15**0.5 / 4]))
    feeble = Separable(origin, kink=1e-3 * lipschitz * radius)
    certificate = Optimum.exact(np.array([-radius, 0.0]), -lipschitz * radius / 4)
    beside = np.array([0.0, 1e-9 * radius])  # on the kink itself the subgradient would point along it
    return Instance(
        Coupled(f, feeble, Ball(origin, 1.0)), beside, Ball(origin, radius), certificate=certificate
    )


@problem("crowded-game")
def crowded_game(n: Size = 32) -> Instance:
    """A 2 by 2 game with n copies of each strategy. The copies cost the entropy only a factor of √log n."""
    synthetic.reserve(4 * n * n, f"a game with {2 * n} strategies a side")
    domain = Simplex(2 * n)
    certificate = Optimum.exact(np.repeat([0.2, 0.8], n) / n, -0.6)
    losses = np.array([[1.0, -1.0], [-1.0, -0.5]]).repeat(n, axis=0).repeat(n, axis=1)
    return Instance(Maximum(losses), domain.middle(), domain, certificate=certificate)
