"""Array helpers. Points lie along the last axis, so the same line serves one point or a batch."""

from typing import Literal, TypeAlias

import numpy as np

from .data import Array, Matrix, Numbers

Norm: TypeAlias = Literal["l2", "l1"]  # for matrices: Frobenius and trace norm
DOUBLE = np.dtype(float)
EPS = float(np.finfo(np.float64).eps)


def dot(a: Array, b: Array) -> Array:
    """Inner products along the last axis."""
    return np.einsum("...i,...i->...", a, b)


def length(x: Array) -> Array:
    """Euclidean norms along the last axis."""
    return np.sqrt(dot(x, x))


def dual_length(g: Array, norm: Norm) -> Array:
    """Norms of gradients along the last axis, in the dual of `norm`."""
    return length(g) if norm == "l2" else np.abs(g).max(axis=-1)


def apply(matrix: Matrix, x: Array) -> Array:
    """`matrix` times each vector on the last axis of x. Sparse matrices stay sparse."""
    if x.ndim == 1:
        return matrix.dot(x)
    flat = x.reshape(-1, x.shape[-1])
    if len(flat) >= 32 and matrix.size >= 2e4 and isinstance(matrix, np.ndarray) and not flat[-1].all():
        used = np.flatnonzero(flat.any(axis=0))  # a block of iterates under an ℓ1 penalty is mostly zeros
        if 2 * len(used) <= flat.shape[1]:
            flat, matrix = flat[:, used], matrix[:, used]
    product = flat @ matrix.T if isinstance(matrix, np.ndarray) else (matrix @ flat.T).T
    return product.reshape(*x.shape[:-1], matrix.shape[0])


def aligned(matrix: Matrix) -> Matrix:
    """A dense matrix of cache size, moved to the start of a cache line. Its products are a tenth quicker."""
    if not isinstance(matrix, np.ndarray) or not 1e4 <= matrix.size <= 1e6:
        return matrix
    room = np.empty(matrix.size + 8)
    moved = room[-room.ctypes.data % 64 // 8 :][: matrix.size].reshape(matrix.shape)
    moved[...] = matrix
    return moved


def dense(matrix: Matrix) -> Array:
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()


def soft_threshold(x: Array, level: Numbers) -> Array:
    clipped = np.maximum(x, -level)
    return np.subtract(x, np.minimum(clipped, level, out=clipped), out=clipped)


def alternating(n: int) -> Array:
    """The unit vector (1, −1, 1, ...)/√n."""
    return (1.0 - 2.0 * (np.arange(n) % 2)) / np.sqrt(n)
