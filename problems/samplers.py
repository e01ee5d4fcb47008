"""Stochastic oracles: unbiased estimates of a subgradient, with bounds on their second moments."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .arrays import Norm
from .data import Array
from .domains import Domain
from .objectives.base import Objective


class Sampler:
    def draw(self, f: Objective, x: Array, rng: np.random.Generator) -> Array:
        """An estimate of a subgradient at x; independent estimates for a batch of points."""
        raise NotImplementedError

    def moments(self, f: Objective, domain: Domain, norm: Norm) -> tuple[float, float]:
        """B and σ, with E‖g̃‖*² ≤ B² and E‖g̃ − ∇f‖*² ≤ σ² all over the domain."""
        raise NotImplementedError

    def rescaled(self, factor: float) -> Sampler:
        """The same oracle for gradients `factor` times as large."""
        return self


class OneComponent(Sampler):
    """The gradient of one term of a finite sum, drawn uniformly."""

    def draw(self, f: Objective, x: Array, rng: np.random.Generator) -> Array:
        return f.component_grad(x, rng.integers(f.components, size=x.shape[:-1] or None))

    def moments(self, f: Objective, domain: Domain, norm: Norm) -> tuple[float, float]:
        return f.component_moments(domain, norm)


@dataclass(frozen=True)
class AdditiveNoise(Sampler):
    """The gradient plus independent signs, scaled to a Euclidean length of exactly `sigma`."""

    sigma: float
    size: int  # the entries of one point

    def draw(self, f: Objective, x: Array, rng: np.random.Generator) -> Array:
        return f.grad(x) + np.copysign(self.sigma / np.sqrt(self.size), rng.random(x.shape) - 0.5)

    def moments(self, f: Objective, domain: Domain, norm: Norm) -> tuple[float, float]:
        if norm == "l2":
            return float(np.hypot(f.lipschitz(domain), self.sigma)), self.sigma
        deviation = self.sigma / np.sqrt(self.size) if len(domain.shape) == 1 else self.sigma
        return f.lipschitz(domain, norm) + deviation, deviation

    def rescaled(self, factor: float) -> Sampler:
        return AdditiveNoise(factor * self.sigma, self.size)


@dataclass(frozen=True)
class BiasedSigns(Sampler):
    """±level in each coordinate, with the gradient as its mean. No partial derivative may pass `level`."""

    level: float

    def draw(self, f: Objective, x: Array, rng: np.random.Generator) -> Array:
        return np.copysign(self.level, f.grad(x) - rng.uniform(-self.level, self.level, x.shape))

    def moments(self, f: Objective, domain: Domain, norm: Norm) -> tuple[float, float]:
        if f.lipschitz(domain, "l1") > self.level * (1 + 1e-12):
            return np.inf, np.inf
        size = self.level * np.sqrt(domain.shape[0]) if norm == "l2" else self.level
        return size, size if norm == "l2" else 2 * size

    def rescaled(self, factor: float) -> Sampler:
        return BiasedSigns(factor * self.level)
