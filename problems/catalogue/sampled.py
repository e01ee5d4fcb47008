"""Small instances on which the randomised methods of chapter 6 are at their slowest."""

from typing import Annotated

import numpy as np
from annotated_types import Ge

from .. import synthetic
from ..domains import Box
from ..errors import InputError
from ..instance import Instance
from ..objectives.linear_model import LinearModel
from ..objectives.losses import SQUARED
from ..objectives.quadratic import Quadratic
from ..objectives.radial import Radial
from ..objectives.separable import Separable
from ..optimum import Optimum
from ..parameters import Condition, NonNegative, Positive, Size
from ..problem import problem
from ..samplers import BiasedSigns
from .hard import placed


@problem("noisy-slope")
def noisy_slope(
    slope: NonNegative = 0.25,
    alpha: NonNegative = 0.0,
    beta: NonNegative = 0.0,
    width: Positive = 2.0,
    shift: float = 0.0,
) -> Instance:
    """slope·u + (α/2)u² for u in [0, width], from the middle, with an oracle that answers ±1.

    `beta` is a smoothness to declare, and `shift` is where u is 0.
    """
    if slope + alpha * width > 1:
        raise InputError("slope + alpha·width must be at most 1, for ±1 to average to the gradient")
    end = np.array([shift])
    objective = Separable(end, slope=slope, curvature=alpha, declared=beta)
    return Instance(objective, end + width / 2, Box(end, end + width), sampler=BiasedSigns(1.0))


@problem("cone")
def cone(
    width: Positive = 0.01, beta: Positive = 1.0, radius: Positive = 1.0, n: Size = 10, shift: float = 0.0
) -> Instance:
    """The Huber function of ‖x − x*‖: a cone, rounded within width·radius of its tip."""
    center, away = placed(n, radius, shift)
    certificate = Optimum.exact(center, 0.0)
    return Instance(Radial(center, beta, width * radius), center + radius * away, certificate=certificate)


@problem("lone-quadratic")
def lone_quadratic(m: Size = 5) -> Instance:
    """A mean of m functions of one variable: (x − 1)²/2, and m − 1 that are zero. So κ = m."""
    first = (np.arange(m) == 0).astype(float)
    return Instance(LinearModel(first[:, None], first, SQUARED), np.full(1, -1.0))


@problem("coupled-pair")
def coupled_pair(n: Annotated[Size, Ge(2)] = 12, kappa: Condition = 50.0) -> Instance:
    """A quadratic with two steep coordinates that nearly cancel, and n − 2 flat ones of curvature 1/κ.

    Coordinate descent must visit the pair often, and must take long steps in the rest.
    """
    synthetic.reserve(n * n, f"a {n} by {n} matrix")
    matrix = np.eye(n) / kappa
    matrix[:2, :2] += 1 - 1 / kappa
    objective = Quadratic(matrix, np.zeros(n), 1 / kappa, 2 - 1 / kappa)
    start = np.r_[1.0, kappa**-0.5 - 1, np.full(n - 2, np.sqrt(2 / n))]  # each part holds a share of the gap
    return Instance(objective, start, certificate=Optimum.exact(np.zeros(n), 0.0))
