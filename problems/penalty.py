"""The simple non-smooth term of a composite problem (Bubeck 2015, section 5.1)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .arrays import soft_threshold
from .data import Array
from .domains import Domain


@dataclass(frozen=True, eq=False)
class Penalty:
    """lam·‖x‖₁ where `kind` is "l1"; nothing where it is "none"."""

    kind: str = "none"
    lam: Any = 0.0

    def __bool__(self) -> bool:
        return self.kind != "none"

    def value(self, x: Array, axes: int = 1) -> Any:
        return self.lam * np.abs(x).sum(axis=tuple(range(-axes, 0))) if self else 0.0

    def prox(self, v: Array, step: Any, domain: Domain) -> Array:
        """The prox of the penalty plus the domain's indicator.

        Shrinking and then projecting is exact on a box and on balls about the origin. On a simplex the
        ℓ1 norm is constant.
        """
        if self.kind == "l1" and domain.kind != "simplex":
            v = soft_threshold(v, step * self.lam)
        return domain.project(v)

    def suits(self, domain: Domain) -> bool:
        """Whether `prox` is exact on this domain."""
        if domain.kind == "ball":
            return not self or not np.any(domain.middle())
        return not self or domain.kind in ("space", "box", "l1-ball", "simplex")


def l1(lam: float) -> Penalty:
    return Penalty("l1", lam) if lam > 0 else Penalty()
