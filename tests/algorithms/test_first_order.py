"""Methods that should coincide, side by side; and steps against closed forms."""

import numpy as np
import pytest
from scipy.sparse.linalg import cg
from support import instance, path

from ratebench.harness import check


def test_fista_with_no_penalty_is_agd():
    built = instance("logistic")
    np.testing.assert_allclose(path("fista", "fista", built, 60), path("agd", "agd", built, 60), rtol=1e-11)


def test_ista_on_a_domain_is_pgd():
    built = instance("ridge", domain={"use": "simplex"})
    np.testing.assert_allclose(path("ista", "ista", built, 30), path("pgd", "pgd", built, 30), atol=1e-14)


def test_sgd_with_an_exact_oracle_is_subgradient_descent():
    built = instance("absolute-value", kink=0.37, n=3, noise=0.0)
    np.testing.assert_allclose(path("sgd", "sgd", built, 30), path("subgradient", "subgradient", built, 30))


def test_cg_agrees_with_scipy():
    built, theirs = instance("quadratic", n=40, kappa=20.0), []
    cg(
        built.objective.matrix,
        built.objective.b,
        rtol=0,
        maxiter=15,
        callback=lambda x: theirs.append(x.copy()),
    )
    np.testing.assert_allclose(path("cg", "cg", built, 15), theirs, rtol=1e-8)


@pytest.mark.parametrize(("name", "factors"), [("gd", (0.75, 0.0)), ("gd-strong", (0.6, -0.6))])
def test_a_step_scales_each_eigenvector(name, factors):
    built = instance("bowl", kappa=4.0, beta=7.0)
    np.testing.assert_allclose(path(name, name, built, 3)[-1], built.x0 * np.array(factors) ** 3, atol=1e-15)


def test_agd_strong_is_critically_damped_along_the_flattest_direction():
    built = instance("bowl", kappa=25.0, along="flat")
    k = np.arange(1, 21)
    np.testing.assert_allclose(
        np.array(path("agd-strong", "agd-strong", built, 20))[:, 0], (1 + k / 5) * 0.8**k
    )


def test_frank_wolfe_weighs_its_vertices_by_their_index():
    x = path("frank-wolfe", "frank-wolfe", instance("simplex-center", n=50), 6)[-1]
    np.testing.assert_allclose(np.sort(x)[-6:], np.arange(1, 7) / 21)


def test_an_svrg_epoch_on_one_quadratic_averages_gradient_steps():
    """κ is 1, but the constants err on the safe side, so ⌈20κ⌉ is 21."""
    (y,) = path("svrg", "svrg", instance("lone-quadratic", m=1), 1)
    assert y == pytest.approx(1 - 2 * np.mean(0.9 ** np.arange(21)))


@pytest.mark.parametrize("name", ["agd", "fista", "frank-wolfe", "subgradient", "subgradient-strong"])
def test_a_batch_of_instances_and_horizons_equals_runs_of_their_own(name):
    from ratebench.algorithms.algorithm import ALGORITHMS

    batched = check(name, name, iterations=50).traces
    alone = check(lambda task: ALGORITHMS[name].solve(task), name, iterations=50).traces
    hard = ~batched.problem.str.contains("seed")  # matrix products round differently in a batch
    assert (
        batched[hard].measured.tolist() == alone[alone.problem.isin(batched.problem[hard])].measured.tolist()
    )
