"""Slips in randomised rounding."""

from itertools import count, islice

import numpy as np

from . import fault, variant

HYPERPLANE = ("goemans-williamson", "nesterov-rounding")


def draws(draw):
    return (draw() for _ in count())


def normal(task, matrix):
    return matrix @ task.rng.standard_normal(matrix.shape[1])


@fault("random-cut")
def uniform_for_normal(task):
    """The sign of a uniform number on [0, 1) is taken, which is always 1."""
    return draws(lambda: np.sign(task.rng.random(len(task.x0))))


@fault("random-cut")
def zeros_and_ones(task):
    """The sides are 0 and 1, not −1 and 1."""
    return draws(lambda: task.rng.integers(2, size=len(task.x0)))


@fault("random-cut")
def biased_coin(task):
    """The coin shows heads with probability 0.4."""
    return draws(lambda: np.sign(task.rng.random(len(task.x0)) - 0.4))


@fault("random-cut")
def one_coin(task):
    """One coin is tossed for all the vertices."""
    return draws(lambda: task.x0 * np.sign(task.rng.standard_normal()))


@fault(*HYPERPLANE)
def independent_signs(task):
    """Each vertex gets a hyperplane of its own."""
    return draws(lambda: np.sign((task.vectors * task.rng.standard_normal(task.vectors.shape)).sum(axis=1)))


@fault(*HYPERPLANE)
def sign_left_out(task):
    """The Gaussian vector itself is reported."""
    return draws(lambda: normal(task, task.vectors))


@fault("goemans-williamson")
def threshold_at_one_half(task):
    """The Gaussian is compared with 1/2, as a uniform number would be."""
    return draws(lambda: np.sign(normal(task, task.vectors) - 0.5))


@fault(*HYPERPLANE)
def cholesky_transposed(task):
    """The upper Cholesky factor is used for the lower."""
    factor = np.linalg.cholesky(task.covariance + 1e-9 * np.eye(len(task.x0))).T
    return draws(lambda: np.sign(normal(task, factor)))


@fault(*HYPERPLANE)
def eigenvalues_left_out(task):
    """Σ is factored as its eigenvectors alone."""
    return draws(lambda: np.sign(normal(task, np.linalg.eigh(task.covariance)[1])))


@fault("goemans-williamson")
def matrix_for_covariance(task):
    """The Gaussian is shaped by the Laplacian, not by the relaxation's solution."""
    return draws(lambda: np.where(normal(task, task.matrix) < 0, -1, 1))


@fault("goemans-williamson")
def uniform_hyperplane(task):
    """The hyperplane's normal is uniform on [0, 1)^r, so it stays in one orthant."""
    return draws(lambda: np.sign(task.vectors @ task.rng.random(task.vectors.shape[1])))


@variant("random-cut")
def balanced_cut(task):
    """A random half of the vertices goes on each side, as integers."""
    return draws(lambda: 1 - 2 * (task.rng.permutation(len(task.x0)) % 2))


@variant(*HYPERPLANE)
def best_of_two(task):
    """The better of two roundings is reported, in float32."""
    roundings = draws(lambda: np.sign(normal(task, task.vectors)).astype(np.float32))
    return draws(lambda: max(islice(roundings, 2), key=lambda signs: signs @ task.matrix @ signs))
