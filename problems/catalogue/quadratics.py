"""Quadratics: from a file, generated, and the worst case of conjugate gradients."""

import numpy as np

from .. import synthetic
from ..data import Array, Matrix
from ..domains.base import spread
from ..errors import InputError
from ..instance import Instance
from ..objectives.quadratic import Quadratic
from ..objectives.separable import Separable
from ..parameters import Condition, Positive, Seed, Size, Vector
from ..problem import problem
from ..readers import read_matrix
from ..spectrum import eigenvalue_range


@problem("quadratic", reads=read_matrix)
def quadratic(
    data: Matrix | None = None,
    n: Size | None = None,
    kappa: Condition | None = None,
    b: Vector = 1.0,
    seed: Seed = 0,
) -> Instance:
    """x·Ax/2 − b·x. A is read from `data`, or has n eigenvalues spread geometrically on [1, kappa]."""
    if data is None:
        n, kappa = n or 50, kappa or 100.0
        synthetic.reserve(n * n, f"a {n} by {n} matrix")
        basis = synthetic.orthonormal(np.random.default_rng(seed), n, n)
        matrix = (basis * np.geomspace(1, kappa, n)) @ basis.T
    elif n is not None or kappa is not None:
        raise InputError("n and kappa describe a generated matrix; leave them out, or leave out data")
    else:
        matrix = data
        require_symmetric(matrix)
    matrix = (matrix + matrix.T) / 2
    alpha, beta = eigenvalue_range(matrix)
    if alpha <= 0:
        raise InputError(f"the matrix is not positive definite: its smallest eigenvalue is {alpha:.6g}")
    shape = matrix.shape[:1]
    return Instance(Quadratic(matrix, spread(b, shape, "b"), alpha, beta), np.zeros(shape))


def require_symmetric(matrix: Matrix) -> None:
    rows, columns = matrix.shape
    if rows != columns:
        raise InputError(f"the matrix must be square, and is {rows} by {columns}")
    skew = abs(matrix - matrix.T)
    if skew.max() > 1e-12 * abs(matrix).max():
        i, j = divmod(int(skew.argmax()), columns)
        raise InputError(
            f"the matrix is not symmetric: entry ({i + 1}, {j + 1}) is {matrix[i, j]:.9g}, "
            f"but entry ({j + 1}, {i + 1}) is {matrix[j, i]:.9g}"
        )


@problem("chebyshev")
def chebyshev(
    n: Size = 21, kappa: Condition = 1000.0, beta: Positive = 1.0, radius: Positive = 1.0, shift: float = 0.0
) -> Instance:
    """The quadratic on which conjugate gradients meets its bound at k = n − 1.

    Its eigenvalues are the extrema of the Chebyshev polynomial of degree n − 1 on [β/κ, β].
    """
    alpha = beta / kappa
    eigenvalues: Array = alpha + (beta - alpha) * np.sin(np.linspace(0, np.pi / 2, n)) ** 2
    solution = 1 / eigenvalues  # of Ax = b, for b = (1/√2, 1, ..., 1, 1/√2)
    solution[[0, -1]] /= np.sqrt(2)
    solution *= radius / np.linalg.norm(solution)
    start = np.full(n, shift * radius / np.sqrt(n))
    return Instance(Separable(start + solution, curvature=eigenvalues), start)
