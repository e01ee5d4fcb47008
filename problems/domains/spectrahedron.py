"""The spectrahedron: the simplex of symmetric matrices."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..arrays import Norm
from ..data import Array
from ..errors import InputError
from ..parameters import Positive
from ..symmetric import eigen, symmetric_part, with_spectrum
from .base import Domain, domain
from .mirrors import MirrorMap, VonNeumann
from .simplex import Simplex


@dataclass(frozen=True, eq=False)
class Spectrahedron(Domain):
    """X = Xᵀ, X ⪰ 0 and tr X = total. Each oracle is the simplex's, applied to the eigenvalues."""

    n: int
    total: float = 1.0
    kind: ClassVar[str] = "spectrahedron"

    @property
    def _spectra(self) -> Simplex:
        return Simplex(self.n, self.total)

    def middle(self) -> Array:
        return np.diag(self._spectra.middle())

    def project(self, x: Array) -> Array:
        values, vectors = eigen(x)
        return with_spectrum(vectors, self._spectra.project(values))

    def lmo(self, g: Array) -> Array:
        lowest = eigen(g)[1][..., 0]
        return self.total * (lowest[..., :, None] * lowest[..., None, :])

    def reach(self, x: Array, norm: Norm = "l2") -> float:
        skew = np.linalg.norm(x - symmetric_part(x), "fro" if norm == "l2" else "nuc")
        return self._spectra.reach(eigen(x)[0], norm) + float(skew)

    def diameter(self, norm: Norm = "l2") -> float:
        return self._spectra.diameter(norm)

    def rescaled(self, factor: float) -> Spectrahedron:
        return Spectrahedron(self.n, factor * self.total)

    def mirror(self) -> MirrorMap:
        return VonNeumann(self.total)


@domain("spectrahedron")
def spectrahedron(shape: tuple[int, ...], *, total: Positive = 1.0) -> Spectrahedron:
    """X ⪰ 0 and tr X = total."""
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError("a spectrahedron needs points that are square matrices; for vectors use simplex")
    return Spectrahedron(shape[0], total)
