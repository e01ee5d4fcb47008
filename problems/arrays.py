"""Array helpers. Points lie along the last axis, so the same line serves one point or a batch."""

from typing import Any, Literal, TypeAlias

import numpy as np

from .data import Array, Matrix

Norm: TypeAlias = Literal["l2", "l1"]  # for matrices: Frobenius and trace norm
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
        return matrix @ x
    flat = x.reshape(-1, x.shape[-1])
    product = flat @ matrix.T if isinstance(matrix, np.ndarray) else (matrix @ flat.T).T
    return product.reshape(*x.shape[:-1], matrix.shape[0])


def dense(matrix: Matrix) -> Array:
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()


def soft_threshold(x: Array, level: Any) -> Array:
    return x - np.minimum(np.maximum(x, -level), level)


def alternating(n: int) -> Array:
    """The unit vector (1, −1, 1, ...)/√n."""
    return (1.0 - 2.0 * (np.arange(n) % 2)) / np.sqrt(n)
