"""A cone with a rounded tip."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Norm, length
from ..data import Array
from ..domains import Domain
from .base import Objective


@dataclass(eq=False)
class Radial(Objective):
    """beta·H(‖x − center‖), where H is the Huber function of this width."""

    center: Array
    beta: float
    width: float

    def value(self, x: Array) -> Array:
        distance = length(x - self.center)
        inner = np.minimum(distance, self.width)
        return self.beta * inner * (distance - inner / 2)

    def grad(self, x: Array) -> Array:
        u = x - self.center
        return self.beta * self.width * u / np.maximum(length(u), self.width)[..., None]

    def smoothness(self, domain: Domain, norm: Norm = "l2") -> float:
        return self.beta

    def lipschitz(self, domain: Domain, norm: Norm = "l2") -> float:
        return self.beta * self.width

    def sublevel_radius(self, x: Array) -> float:
        return float(length(x - self.center))
