"""Pieces that several methods share."""

from collections.abc import Iterable, Iterator
from math import sqrt

from ..problems.data import Array

SMOOTH_LOWER_BOUNDS = ("lower-smooth", "lower-smooth-strong")
LOWER_BOUNDS = ("lower-lipschitz", "lower-lipschitz-strong", *SMOOTH_LOWER_BOUNDS)


def nesterov_momenta() -> Iterator[float]:
    """(λ_t − 1)/λ_{t+1} for t = 1, 2, ..., where λ_1 = 1 and λ_{t+1} = (1 + √(1 + 4λ_t²))/2."""
    current = 1.0
    while True:
        following = (1 + sqrt(1 + 4 * current**2)) / 2
        yield (current - 1) / following
        current = following


def means(points: Iterable[Array], *, weighted: bool = False) -> Iterator[Array]:
    """The mean of the first k points, for each k. With `weighted`, the s-th point has weight s."""
    mean = None
    for k, x in enumerate(points, 1):
        mean = x if mean is None else mean + (x - mean) * (2 / (k + 1) if weighted else 1 / k)
        yield mean
