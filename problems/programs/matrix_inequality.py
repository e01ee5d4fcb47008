"""One linear matrix inequality, and the products that a Newton step needs of it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sparse

from ..arrays import EPS
from ..data import Array, Matrix
from ..synthetic import reserve

SMALL = 20_000  # up to this many entries, dense products beat the overhead of sparse ones
PANEL = 96


class MatrixInequality:
    """constant + Σ x_i F_i ⪰ 0. Row i of the sparse `terms` is the symmetric F_i, flattened."""

    def __init__(self, constant: Array, terms: Matrix) -> None:
        self.constant, self.order = constant, len(constant)
        self.terms: Matrix = sparse.csr_array(terms)
        self.terms.eliminate_zeros()
        self.norm = float(np.linalg.norm(self.terms.data))
        count = self.terms.shape[0]
        entries = count * self.order**2
        eigen = None if entries <= SMALL else _eigenvectors(self.terms, self.order, entries * self.order / 2)
        self._panels = eigen and list(_panels(*eigen))
        if self._panels is None:
            reserve(entries, f"{count} dense matrices of order {self.order}")
        self._flat: Matrix = self.terms.toarray() if self._panels is None else self.terms
        self._transposed = self._flat.T

    def change(self, step: Array) -> Array:
        """Σ step_i F_i."""
        return (self._transposed @ step).reshape(self.order, self.order)

    def slack(self, x: Array) -> Array:
        return self.constant + self.change(x)

    def adjoint(self, matrix: Array) -> Array:
        """⟨F_i, matrix⟩ for each i."""
        return self._flat @ matrix.ravel()

    def gram(self, root: Array) -> Array:
        """The inner products of the matrices K F_i Kᵀ, for K = `root`."""
        if self._panels is None:
            scaled = (root @ self._flat.reshape(-1, *root.shape) @ root.T).reshape(len(self._flat), -1)
            return scaled @ scaled.T
        inverse, half = root.T @ root, np.zeros((self.terms.shape[0],) * 2)
        for panel in self._panels:
            products = panel.tail @ np.ascontiguousarray((panel.head @ inverse).T)
            products *= products
            products[: products.shape[1]] /= 2  # the transpose counts these again
            half[:, panel.owners] += (panel.tail_values @ products) @ panel.head_values
        return half + half.T


class _Panel(NamedTuple):
    """Some rows of V, paired with themselves and all later ones. Their products stay in the cache."""

    head: Matrix
    tail: Matrix
    owners: Any  # the variables whose terms have a vector in the head
    head_values: Array
    tail_values: Matrix


def _panels(vectors: Matrix, values: Matrix) -> Iterator[_Panel]:
    for first in range(0, vectors.shape[0], PANEL):
        head = values[:, first : first + PANEL]
        owners = np.flatnonzero(np.diff(head.indptr))
        rows = vectors[first : first + PANEL], vectors[first:]
        yield _Panel(*rows, owners, head[owners].toarray().T, values[:, first:])


def _eigenvectors(terms: Matrix, order: int, budget: float) -> tuple[Matrix, Matrix] | None:
    """Sparse V and Λ with F_i = Σ_r Λ_ir v_r v_rᵀ, unless a product VWVᵀ costs more than `budget`."""
    stored = 0
    vectors, values, owners = [sparse.csr_array((0, order))], [], []
    for i in np.flatnonzero(np.diff(terms.indptr)):
        span = slice(terms.indptr[i], terms.indptr[i + 1])
        rows, columns = np.divmod(terms.indices[span], order)
        support = np.unique(rows)
        part = np.zeros((len(support), len(support)))
        part[np.searchsorted(support, rows), np.searchsorted(support, columns)] = terms.data[span]
        spectrum, basis = np.linalg.eigh(part)
        kept = np.abs(spectrum) > 8 * EPS * np.abs(spectrum).max()
        wide = np.zeros((kept.sum(), order))
        wide[:, support] = basis.T[kept]
        vectors.append(sparse.csr_array(wide))
        values.extend(spectrum[kept])
        owners.extend([i] * len(wide))
        stored += vectors[-1].nnz
        if len(values) * stored > budget:
            return None
    reserve(len(values) * stored / PANEL, f"the Newton system of a block of order {order}")
    places = np.array(owners, dtype=int), np.arange(len(values))
    weights = sparse.csr_array((np.array(values), places), shape=(terms.shape[0], len(values)))
    return sparse.csr_array(sparse.vstack(vectors)), weights
