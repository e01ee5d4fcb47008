"""The worst cases of Newton's method (Bubeck 2015, section 5.3).

Each is a sum of n copies of a function of one variable, in turned coordinates that make the condition
number at the minimiser `kappa`. The minimiser is `shift` away from the origin.
"""

from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from .. import synthetic
from ..arrays import alternating, length
from ..data import Array
from ..instance import Instance
from ..objectives.bent import Cubic, Logarithmic
from ..parameters import Seed, Size
from ..problem import problem

Kappa = Annotated[float, Ge(1), Le(1e12)]


def _coordinates(n: int, kappa: float, shift: float, seed: int) -> tuple[Array, Array]:
    """The minimiser, and a matrix with singular values from 1 down to 1/√κ."""
    synthetic.reserve(n * n, f"a {n} by {n} matrix")
    turn = synthetic.orthonormal(np.random.default_rng(seed), n, n)
    return np.full(n, shift / np.sqrt(n)), np.geomspace(1, kappa**-0.5, n)[:, None] * turn


@problem("cubic")
def cubic(
    n: Size = 1, start: float = 0.5, kappa: Kappa = 1.0, shift: float = 0.0, seed: Seed = 0
) -> Instance:
    """x²/2 − |x|³/6, from start·μ/M away. At 1/2, Newton's first step meets Theorem 5.3's bound."""
    center, matrix = _coordinates(n, kappa, shift, seed)
    away = 0.3 ** np.arange(n) @ (matrix / length(matrix)[:, None])
    return Instance(Cubic(center, matrix), center + start * length(matrix[-1]) ** 2 * away / length(away))


@problem("logarithm")
def logarithm(
    n: Size = 1,
    start: Annotated[float, Ge(-0.75), Le(0.75)] = 0.25,
    kappa: Kappa = 1.0,
    shift: float = 0.0,
    seed: Seed = 0,
) -> Instance:
    """x − log x, which is standard self-concordant, from a point whose Newton decrement is |start|."""
    center, matrix = _coordinates(n, kappa, shift, seed)
    return Instance(Logarithmic(center, matrix), center + np.linalg.solve(matrix, start * alternating(n)))
