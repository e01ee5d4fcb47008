"""The spectrahedron, the mirror maps, and the problems whose points are matrices."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from sklearn.covariance import graphical_lasso
from support import instance

from ratebench.problems import InputError
from ratebench.problems.domains import Simplex
from ratebench.problems.domains.spectrahedron import Spectrahedron

SEEDS, ORDERS, TOTALS = st.integers(0, 10**6), st.integers(1, 5), st.sampled_from([1e-6, 1.0, 300.0])


def states(rng, n, total, count=30):
    factors = rng.standard_normal((count, n, n)) * rng.random((count, 1, n)) ** 3
    products = factors @ factors.swapaxes(1, 2)
    return total * products / np.trace(products, axis1=1, axis2=2)[:, None, None]


def inner(a, b):
    return (a * b).sum(axis=(-2, -1))


@given(SEEDS, ORDERS, TOTALS)
def test_the_spectrahedrons_oracles_meet_their_definitions(seed, n, total):
    rng, domain = np.random.default_rng(seed), Spectrahedron(n, total)
    x, others = total * rng.standard_normal((n, n)), states(rng, n, total)
    nearest, noise = domain.project(x), 1e-12 * total
    assert np.linalg.eigvalsh(nearest)[0] > -noise and abs(nearest.trace() - total) < noise
    assert inner(x - nearest, others - nearest).max() <= noise * total
    assert_allclose(inner(x, domain.lmo(x)), total * np.linalg.eigvalsh((x + x.T) / 2)[0])
    for norm, order in (("l2", "fro"), ("l1", "nuc")):
        assert np.linalg.norm(others - x, order, (1, 2)).max() <= domain.reach(x, norm) + noise
        assert np.linalg.norm(others - others[0], order, (1, 2)).max() <= domain.diameter(norm) + noise


@given(SEEDS, ORDERS, TOTALS)
def test_the_von_neumann_entropy_is_one_strongly_convex_and_its_radius_holds(seed, n, total):
    rng, domain = np.random.default_rng(seed), Spectrahedron(n, total)
    mirror, x, y, noise = domain.mirror(), states(rng, n, total), states(rng, n, total), 1e-11 * total**2
    assert np.all(mirror.divergence(x, y) >= np.linalg.norm(x - y, "nuc", (1, 2)) ** 2 / 2 - noise)
    start = mirror.start(x[0])
    assert_allclose(mirror.divergence(domain.lmo(x[0]), start), mirror.radius(start) ** 2, atol=noise)


@pytest.mark.parametrize("domain", [Simplex(3, 2.0), Spectrahedron(3, 2.0)], ids=lambda domain: domain.kind)
def test_a_huge_entropy_step_is_finite_and_can_be_undone(domain):
    mirror, g = domain.mirror(), np.array([-1e9, 0.0, 1e9])
    g = g if domain.kind == "simplex" else np.diag(g)
    there = mirror.step(domain.middle(), g, 1.0)
    assert_allclose(there, domain.lmo(g), atol=1e-12)
    assert_allclose(mirror.step(there, -g, 1.0), domain.lmo(-g), atol=1e-12)


def test_a_matrix_that_is_not_finite_gives_nan_and_spares_its_batch():
    projected = Spectrahedron(2).project(np.array([np.eye(2), np.full((2, 2), np.inf)]))
    assert_allclose(projected[0], np.eye(2) / 2)
    assert np.isnan(projected[1]).all()


@pytest.mark.parametrize("lam", [0.02, 0.3])
def test_the_inverse_covariance_agrees_with_scikit_learn(lam):
    """scikit-learn leaves the diagonal unpenalised; adding lam to that of Y makes up for it."""
    covariance = np.cov(np.random.default_rng(0).standard_normal((5, 12)))
    _, expected = graphical_lasso(covariance + lam * np.eye(5), lam, tol=1e-10, enet_tol=1e-12, max_iter=1000)
    built = instance("inverse-covariance", data=covariance, lam=lam)
    value = inner(expected, covariance) - np.linalg.slogdet(expected)[1] + lam * np.abs(expected).sum()
    assert_allclose(built.optimum.point, expected, atol=1e-6)
    assert_allclose(built.interval, value, rtol=1e-10)


def test_with_every_entry_observed_completion_is_a_projection():
    """Y has rank 1 and trace 1, so the nearest matrix of trace 0.4 is 0.4·Y."""
    assert_allclose(instance("matrix-completion", rank=1, observed=1.0, trace=0.4).interval, 0.6**2 / 2)


def test_unit_atoms_give_the_monographs_smoothness():
    built = instance("dictionary")
    assert_allclose(built.objective.smoothness(built.domain, "l1"), 1)


@pytest.mark.parametrize(
    ("name", "keys", "message"),
    [
        ("inverse-covariance", {"data": np.diag([1.0, -1.0])}, "not a covariance matrix"),
        ("inverse-covariance", {"data": np.ones((2, 3))}, "square"),
        ("inverse-covariance", {"data": np.eye(2), "n": 2}, "leave out data"),
        ("matrix-completion", {"n": 10**6}, "memory"),
        ("ridge", {"domain": {"use": "spectrahedron"}}, "for vectors use simplex"),
    ],
)
def test_bad_keys_are_refused(name, keys, message):
    with pytest.raises(InputError, match=message):
        instance(name, **keys)
