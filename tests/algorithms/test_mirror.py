"""The mirror methods beside methods that they must equal, and beside their closed forms."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import expm, logm
from scipy.special import softmax
from support import instance, path

from ratebench.harness import check

EXPONENTS = st.integers(-8, 8).map(lambda power: 10.0**power)


def own_path(name, built, horizon, **options):
    return np.array(path(name, name, built, horizon, **options))


def unaveraged(means):
    k = np.arange(1, len(means) + 1).reshape(-1, *[1] * (means.ndim - 1))
    return np.diff(k * means, axis=0, prepend=0)


@pytest.mark.parametrize("domain", ["ball", "box", "l1-ball", "simplex"])
def test_euclidean_mirror_descent_equals_projected_subgradient(domain):
    built = instance("svm", m=30, n=6, x0=0.3, domain={"use": domain})
    assert_allclose(
        own_path("mirror-descent", built, 60, mirror="euclidean"),
        own_path("subgradient", built, 60),
        atol=1e-13,
    )


def test_cmd_with_no_penalty_equals_mirror_descent():
    built = instance("svm", m=30, n=6, domain={"use": "ball"})
    assert_allclose(own_path("cmd", built, 40), own_path("mirror-descent", built, 40), atol=1e-13)


@pytest.mark.parametrize(("name", "factor"), [("mirror-descent", 1.0), ("dual-averaging", 0.5)])
def test_on_a_linear_function_the_entropy_gives_exponential_weights(name, factor):
    step, costs = factor * np.sqrt(2 * np.log(5) / 30), np.array([-1, 1, 1, 1, 1])
    expected = softmax(-step * np.arange(30)[:, None] * costs, axis=1)
    assert_allclose(unaveraged(own_path(name, instance("best-expert", n=5), 30)), expected, atol=1e-13)


@pytest.mark.parametrize("name", ["mirror-descent", "dual-averaging", "mirror-prox"])
def test_matrices_that_commute_move_as_their_eigenvalues_do(name):
    vectors, matrices = (own_path(name, instance("best-expert", n=4, matrix=on), 25) for on in (False, True))
    assert_allclose(np.linalg.eigvalsh(matrices), np.sort(vectors), atol=1e-12)


def test_mirror_prox_on_the_spectrahedron_agrees_with_scipys_matrix_functions():
    built = instance("matrix-completion", n=4)

    def step(x, g):
        grown = expm(logm(x) - g)
        return grown / grown.trace()

    x, expected = np.eye(4) / 4, []
    for _ in range(6):
        expected.append(step(x, built.objective.grad(x)))
        x = step(x, built.objective.grad(expected[-1]))
    assert_allclose(unaveraged(own_path("mirror-prox", built, 6)), expected, atol=1e-12)


@pytest.mark.parametrize("name", ["cmd", "rda"])
def test_the_penalty_holds_back_each_step(name):
    """The pull of |x − 1| less that of 0.5|x|, in steps of 1/√16."""
    points = unaveraged(own_path(name, instance("penalised-kink", weight=0.5), 16))
    assert_allclose(points[:8, 0], np.arange(8) / 8, atol=1e-14)


@settings(max_examples=12)
@given(
    st.sampled_from(["mirror-descent", "dual-averaging", "mirror-prox", "cmd", "rda"]),
    st.sampled_from(["natural", "euclidean"]),
    st.integers(0, 1000),
    EXPONENTS,
    EXPONENTS,
)
def test_no_seed_or_scale_brings_an_accusation(name, mirror, seed, f_scale, x_scale):
    keys = {"seed": seed, "f_scale": f_scale, "x_scale": x_scale}
    problems = [
        {"use": "matrix-completion", "n": 4, "trace": 0.8, **keys},
        {"use": "inverse-covariance", "n": 3, **keys},
        {"use": "dictionary", "m": 4, "n": 9, "domain": "simplex", **keys},
        {"use": "lasso", "m": 9, "n": 4, "x0": 0.5, **keys},
    ]
    report = check(name, problems=problems, iterations=20, options={"mirror": mirror})
    assert set(report.verdicts.status) - {"skipped"} == {"holds"}, report


@pytest.mark.parametrize("name", ["pgd", "fista", "frank-wolfe", "subgradient"])
def test_the_first_order_methods_hold_on_matrices_and_dictionaries(name):
    problems = [
        "dictionary",
        {"use": "matrix-completion", "trace": 0.7},
        {"use": "mixture", "n": 4, "smooth": True, "matrix": True},
        *(["inverse-covariance"] if name in ("fista", "subgradient") else []),
    ]
    report = check(name, name, problems=problems, iterations=100)
    assert list(report.verdicts.status) == ["holds"] * len(problems), report


def test_the_entropy_beats_the_projection_on_a_large_simplex():
    built = instance("mixture", n=2000)
    gaps = [built.total(own_path(name, built, 256)[-1]) for name in ("mirror-descent", "subgradient")]
    assert gaps[0] < gaps[1] / 4


def test_the_regret_invariant_catches_a_step_other_than_the_one_shown():
    def timid(task):
        x, step = task.x0, task.radius / task.lipschitz * np.sqrt(2 / task.horizon)
        while True:
            g = task.grad(x)
            task.expose(query=x, gradient=g, step=step)
            yield x
            x = task.mirror_step(x, g, 0.9 * step)

    report = check(timid, "mirror-descent-regret", problems=["absolute-value"], iterations=256)
    assert list(report.verdicts.status) == ["violated"]
