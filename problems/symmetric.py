"""Symmetric matrices on the last two axes, so that the same line serves one matrix or a batch."""

import numpy as np

from .data import Array


def inner(a: Array, b: Array) -> Array:
    """Frobenius inner products."""
    return np.einsum("...ij,...ij->...", a, b)


def symmetric_part(x: Array) -> Array:
    return (x + x.swapaxes(-1, -2)) / 2


def eigen(x: Array) -> tuple[Array, Array]:
    """The rising eigenvalues and the eigenvectors of the symmetric part; NaN where x is not finite."""
    finite = np.asarray(np.isfinite(x).all(axis=(-2, -1)))
    if finite.all():
        return np.linalg.eigh(symmetric_part(x))
    values, vectors = eigen(np.where(finite[..., None, None], x, 0.0))
    return np.where(finite[..., None], values, np.nan), np.where(finite[..., None, None], vectors, np.nan)


def with_spectrum(vectors: Array, values: Array) -> Array:
    """The matrix with these eigenvectors and eigenvalues."""
    return symmetric_part((vectors * values[..., None, :]) @ vectors.swapaxes(-1, -2))
