"""Regularised empirical risk of a linear predictor: least squares, logistic regression and the SVM."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from ..arrays import Norm, aligned, apply, dense, dot
from ..data import Array, Data, Index, Indices, Matrix, Numbers
from ..domains import Domain
from ..errors import InputError
from ..spectrum import gram_range, rank_one_range
from . import covariance
from .base import Objective
from .design import above_diagonal, by_slabs, design_matrix, fresh, scaled_rows, shares_of
from .losses import SQUARED, Loss


@dataclass(eq=False)
class LinearModel(Objective):
    """Σ s_i·loss(w_i·x + b, y_i) / Σ s_i + (ridge/2)‖x‖², where w_i are the rows of `features`.

    A point holds x and then any intercept b; complex ones as interleaved real and imaginary parts. The
    fields are the user's data. `design`, `goals`, `shares` and `ridges` are the same problem in real numbers.
    """

    features: Matrix
    targets: Array
    loss: Loss
    ridge: float = 0.0
    weights: Array | None = None
    intercept: bool = False
    posed: bool = False  # certified as models with options are, even if it has none

    def __post_init__(self) -> None:
        self.components, self.columns = len(self.targets), self.features.shape[1]
        self.quadratic = self.loss is SQUARED
        self.twice_differentiable = self.loss.bend is not None
        self.complex = np.iscomplexobj(self.features) or np.iscomplexobj(self.targets)
        if self.complex and not self.quadratic:
            raise InputError(f"complex data needs the squared loss, not the {self.loss.key} loss")
        self.plain = self.weights is None and not (self.intercept or self.complex)
        self.parts = 2 if self.complex else 1
        self.design = aligned(design_matrix(self.features, self.intercept, self.complex))
        if self.plain:
            self.features = self.design
        self.entries, self.size, self._transposed = self.design.size, self.design.shape[1], self.design.T
        self.goals = np.array(self.targets, dtype=complex).view(float) if self.complex else self.targets
        self.shares = np.ones(len(self.goals))  # m·s_i/Σs, for each row of `design`
        if self.weights is not None:
            self.shares = shares_of(np.asarray(self.weights), self.components).repeat(self.parts)
        self._ridged = self.parts * self.columns
        self.ridges = self.ridge * (np.arange(self.size) < self._ridged) if self.intercept else self.ridge

    def __getstate__(self) -> dict[str, object]:
        kept = {field.name for field in fields(self)} | {"_spectrum", "_curvatures", "column_squares"}
        return {name: value for name, value in vars(self).items() if name in kept}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self.__post_init__()

    def settle_constants(self) -> None:
        """Compute the costly constants now, so that they are pickled and no cell computes them again."""
        _ = self._spectrum, self._curvatures, self.column_squares

    def data(self) -> Data:
        dtype = complex if self.complex else float
        weights = None if self.weights is None else np.array(self.weights, dtype=float)
        features, targets = fresh(self.features, dtype), fresh(self.targets, dtype)
        return Data(features, targets, self.loss.key, float(self.ridge), weights, bool(self.intercept))

    def blocks(self) -> list[Indices]:
        """The places in a point of each coefficient, and then of the intercept."""
        return list(np.arange(self.size).reshape(-1, self.parts))

    def _weighed(self, by_row: Array) -> Array:
        return by_row if self.weights is None else self.shares * by_row

    def value(self, x: Array) -> Array:
        risk = self._weighed(self.loss.value(apply(self.design, x), self.goals)).sum(-1) / self.components
        x = x[..., : self._ridged] if self.intercept else x
        return risk + self.ridge / 2 * dot(x, x) if self.ridge else risk

    def grad(self, x: Array) -> Array:
        slopes = self._weighed(self.loss.slope(apply(self.design, x), self.goals))
        g = apply(self._transposed, slopes / self.components)
        return g + self.ridges * x if self.ridge else g

    def grad_for_a_run(self) -> Callable[[Array], Array]:
        if not (self.quadratic and covariance.worthwhile(self.design)):
            return self.grad
        return covariance.CovarianceUpdates(self.grad, self._constant_hessian, *self.design.shape).grad

    def _constant_hessian(self) -> Array:
        """That of the squared loss, with no copy of the data."""
        hessian = self.weighted_design.T @ self.weighted_design
        hessian /= self.components
        hessian.flat[:: self.size + 1] += self.ridges
        return hessian

    def bends(self, x: Array) -> Array:
        """The loss's second derivative at each row of `design`, times the row's part in the mean."""
        assert self.loss.bend is not None
        return self._weighed(self.loss.bend(apply(self.design, x), self.goals)) / self.components

    def hessp(self, x: Array, v: Array) -> Array:
        bends = self.shares / self.components if self.quadratic else self.bends(x)
        return apply(self._transposed, bends * apply(self.design, v)) + self.ridges * v

    def hessian(self, x: Array) -> Array:
        risk = dense(self._transposed @ (self.design * self.bends(x)[:, None]))
        return risk + self.ridges * np.eye(x.size)

    def component_grad(self, x: Array, i: Index) -> Array:
        if self.complex:
            return self._row_grad(x, 2 * i) + self._row_grad(x, 2 * i + 1) + self.ridges * x
        return self._row_grad(x, i) + self.ridges * x

    def _row_grad(self, x: Array, i: Index) -> Array:
        if isinstance(self._rows, np.ndarray):
            rows = self._rows[i]
        else:
            rows = self.design[np.ravel(i)].toarray().reshape(*np.shape(i), -1)
        slopes = self.loss.slope(dot(rows, x), self.goals[i])
        return (slopes if self.weights is None else self.shares[i] * slopes)[..., None] * rows

    @cached_property
    def _rows(self) -> Matrix:
        """Picking rows of a sparse matrix is slow, so a small one has a dense copy for that."""
        return dense(self.design) if np.prod(self.design.shape) <= 1e6 else self.design

    @cached_property
    def weighted_design(self) -> Matrix:
        """A, with the weights in its rows: the squared loss has the Hessian AᵀA/m."""
        return self.design if self.weights is None else scaled_rows(self.design, np.sqrt(self.shares))

    @cached_property
    def _spectrum(self) -> tuple[float, float]:
        low, high = gram_range(self.weighted_design)
        return low / self.components, high / self.components

    @cached_property
    def _curvatures(self) -> tuple[float, float]:
        """α and β. The ridge term shifts the spectrum only where there is no intercept."""
        loss, m = self.loss, self.components
        if self.intercept and self.ridge and self.twice_differentiable and self.size <= 1000:
            low, high = gram_range(
                above_diagonal(self.weighted_design, np.sqrt(m * self.ridges / loss.max_bend))
            )
            return loss.min_bend * low / m, loss.max_bend * high / m
        low, high = loss.min_bend * self._spectrum[0], loss.max_bend * self._spectrum[1] + self.ridge
        if not self.intercept:
            return self.ridge + low, high
        # A second moment is at least the square of the mean.
        mean = (self._transposed @ (self.shares * (np.arange(len(self.goals)) % self.parts == 0))) / m
        least = rank_one_range(1.0, np.sum(mean[: self._ridged] ** 2), self.ridge)[0]
        return max(low, loss.min_bend * float(least)), high

    @cached_property
    def column_squares(self) -> Array:
        """The weighted mean square of each column of `design`."""
        squares = sum((slab * slab).sum(axis=0) for _, slab in by_slabs(self.weighted_design))
        return np.asarray(squares).ravel() / self.components

    def row_lengths(self, norm: Norm = "l2") -> Array:
        """The dual norm of each of the m rows, with a 1 for the intercept and without its weight."""
        rows = design_matrix(abs(self.features), self.intercept, False) if self.complex else self.design
        if norm == "l1":
            return dense(abs(rows).max(axis=1)).ravel()
        return np.sqrt(np.asarray((rows * rows).sum(axis=1)).ravel())

    def _bent(self, squares: Numbers, ridges: Numbers) -> Array:
        bent = self.loss.max_bend * squares + ridges if self.twice_differentiable else squares + np.inf
        return np.asarray(bent)

    def smoothness(self, domain: Domain, norm: Norm = "l2") -> float:
        if norm == "l2" and self.twice_differentiable:
            return float(self._curvatures[1])
        return float(self.coordinate_smoothness(domain).max())

    def convexity(self, domain: Domain) -> float:
        return self._curvatures[0] if self.loss.min_bend else 0.0 if self.intercept else self.ridge

    def coordinate_smoothness(self, domain: Domain) -> Array:
        return self._bent(self.column_squares, self.ridges)

    def component_smoothness(self) -> float:
        shares, squares = self.shares[:: self.parts], self.row_lengths() ** 2
        if self.intercept and self.twice_differentiable:
            return float(np.max(rank_one_range(self.loss.max_bend * shares, squares - 1, self.ridge)[1]))
        return float(self._bent((shares * squares).max(), self.ridge))

    def _ridge_slope(self, domain: Domain) -> float:
        return self.ridge * domain.reach(np.zeros(domain.shape)) if self.ridge else 0.0

    def lipschitz(self, domain: Domain, norm: Norm = "l2") -> float:
        if self.quadratic:
            return super().lipschitz(domain, norm)
        spread = self._spectrum[1] if norm == "l2" else self.column_squares.max()
        longest = float(self._weighed(self.row_lengths(norm)).mean())
        return min(longest, np.sqrt(spread)) + self._ridge_slope(domain)

    def component_moments(self, domain: Domain, norm: Norm) -> tuple[float, float]:
        lengths, slopes = self.row_lengths(norm), self.loss.max_slope
        if self.quadratic:
            if not domain.bounded:
                return np.inf, np.inf
            middle = domain.middle()
            misses = (self.design @ middle - self.goals).view(complex if self.complex else float)
            slopes = np.abs(misses) + lengths * domain.reach(middle, norm)
        size = float(np.sqrt(np.mean((self.shares[:: self.parts] * slopes * lengths) ** 2)))
        # Centring never adds to a Euclidean second moment; in another norm it can double it.
        return size + self._ridge_slope(domain), size if norm == "l2" else 2 * size

    def hessian_lipschitz(self, domain: Domain) -> float:
        if not self.twice_differentiable:
            return np.inf
        longest = float(self.row_lengths()[self.shares[:: self.parts] > 0].max())
        return self.loss.max_third * longest * self._spectrum[1]

    def magnitude(self, x: Array) -> float:
        slopes = np.abs(self.loss.slope(self.design @ x, self.goals)) if self.twice_differentiable else 1
        sizes = np.concatenate([abs(slab) @ np.abs(x) for _, slab in by_slabs(self.design)])
        terms = self._weighed(slopes * (sizes + np.abs(self.goals)))
        return float(self.value(x) + terms.sum() / self.components)
