"""Gradients of least squares at sparse points, from the rows of the Hessian that the support selects.

These are the covariance updates of Friedman, Hastie and Tibshirani (2010). Under an ℓ1 penalty, they
cost a fraction of the two products with the data.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from ..data import Array, Matrix

LEAST_ENTRIES = 5e4  # of the data, below which a gradient costs little more than the Python around it
MOST_COLUMNS = 4000
PATIENCE = 1 / 8  # gradients for each column, which cost about as much as the Hessian


def worthwhile(design: Matrix) -> bool:
    m, n = design.shape
    return isinstance(design, np.ndarray) and m * n >= LEAST_ENTRIES and n <= min(4 * m, MOST_COLUMNS)


class CovarianceUpdates:
    """For one run, which pays for the Hessian once it has asked about enough sparse points."""

    def __init__(
        self, direct: Callable[[Array], Array], hessian: Callable[[], Array], m: int, n: int
    ) -> None:
        self._direct, self._hessian = direct, cache(hessian)
        self._at_zero = cache(lambda: direct(np.zeros(n)))
        self._most, self._patience = min(n // 2, m), PATIENCE * n  # entries in a support; gradients
        self._last = b"", np.empty(0, np.intp), np.empty(0)  # a support as a mask and as places; its rows

    def grad(self, x: Array) -> Array:
        if x.ndim > 1:
            return self._direct(x)
        nonzero, (mask, places, rows) = x.astype(bool), self._last
        if nonzero.tobytes() != mask:
            sparse = int(np.count_nonzero(nonzero)) <= self._most
            self._patience -= sparse
            if not sparse or self._patience > 0:
                return self._direct(x)
            (places,) = nonzero.nonzero()
            rows = self._hessian().take(places, axis=0)
            self._last = nonzero.tobytes(), places, rows
        g = x.take(places).dot(rows)
        g += self._at_zero()
        return g
