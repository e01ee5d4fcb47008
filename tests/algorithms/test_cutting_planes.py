"""Cutting-plane methods against closed forms, and past the point where rounding stops them."""

from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from scipy.stats import kstest
from support import instance, path, task_for

from ratebench.algorithms.algorithm import ALGORITHMS
from ratebench.algorithms.methods.center_of_gravity import hit_and_run
from ratebench.algorithms.methods.vaidya import recentre
from ratebench.harness import check

METHODS = ["center-of-gravity", "ellipsoid", "vaidya", "random-center-of-gravity"]


def states(name, built, count, **keys):
    task, seen = task_for(name, built, count), []
    task.expose = lambda **state: seen.append(state)
    list(islice(ALGORITHMS[name].solve(task, **keys), count))
    return {key: np.array([state[key] for state in seen]) for key in seen[0]}


@pytest.mark.parametrize("n", [1, 2, 3, 5])
def test_each_centroid_of_a_simplex_is_nearer_its_corner_by_n_over_n_plus_1(n):
    built = instance("incline", n=n, thin=1e-3)
    values = built.total(np.array(path("center-of-gravity", "center-of-gravity", built, 20)))
    assert_allclose(values, (n / (n + 1)) ** np.arange(1, 21), 1e-8)


@pytest.mark.parametrize("n", [2, 3, 10])
def test_the_ellipsoids_volume_shrinks_by_the_exact_factor(n):
    volumes = np.abs(np.linalg.det(states("ellipsoid", instance("pyramid", n=n), 60)["frame"]))
    assert_allclose(volumes[1:] / volumes[:-1], n / (n + 1) * (n**2 / (n**2 - 1)) ** ((n - 1) / 2), 1e-10)


def test_the_factored_ellipsoid_is_that_of_lemma_2_3():
    built = instance("pyramid", n=3, body="ball")
    seen, c, h = states("ellipsoid", built, 30), built.x0, np.eye(3)
    for center, frame in zip(seen["center"], seen["frame"], strict=True):
        w = built.objective.grad(c) if built.domain.violation(c) == 0 else c - built.x0
        c, h = c - h @ w / np.sqrt(w @ h @ w) / 4, 9 / 8 * (h - np.outer(h @ w, h @ w) / (w @ h @ w) / 2)
        assert_allclose([center, *(frame @ frame.T)], [c, *h], atol=1e-12)


def test_in_one_dimension_the_ellipsoid_method_is_bisection():
    points = path("ellipsoid", "ellipsoid", instance("incline", n=1), 30)
    assert_allclose(np.ravel(points), 0.5 ** np.arange(1, 31))


def test_recentring_minimises_the_volumetric_barrier():
    rows = np.vstack([np.eye(3), -np.eye(3), 3 * np.random.default_rng(0).standard_normal((5, 3))])

    def barrier(x):
        slack = 1 - rows @ x
        return np.linalg.slogdet((rows.T / slack**2) @ rows)[1] / 2 if slack.min() > 0 else np.inf

    expected = minimize(barrier, np.zeros(3), method="Nelder-Mead", tol=1e-10)
    scaled, x, frame, value = recentre(rows, np.zeros(3), np.eye(3))
    assert_allclose([value, *x], [expected.fun, *expected.x], atol=1e-5)
    assert_allclose(scaled, rows @ frame / (1 - rows @ x)[:, None], atol=1e-12)


def test_the_monographs_setting_moves_the_barrier_as_theorem_2_7_says():
    seen = states("vaidya", instance("pyramid", n=2), 600, setting="monograph")
    rise, added = np.diff(seen["barrier"]), np.diff(seen["rows"]) > 0
    assert rise[added].min() >= 0.00437 and rise[~added].min() >= -0.00331
    assert seen["rows"].max() <= 2 / 0.006 + 1
    report = check("vaidya", problems=["pyramid"], iterations=600, options={"setting": "monograph"})
    assert set(report.verdicts.status) == {"holds"}


def test_hit_and_run_forgets_its_start_and_is_uniform_on_a_triangle():
    a, b = np.array([[[-1.0, 0], [0, -1], [1, 1]]]), np.array([[[0.0], [0], [1]]])
    walkers = hit_and_run(np.full((1, 2, 4000), 0.1), a, b, 60, np.random.default_rng(0))
    assert kstest(walkers[0, 0], "beta", (1, 2)).pvalue > 1e-3


@settings(max_examples=6, derandomize=True, deadline=None)
@pytest.mark.parametrize("method", METHODS)
@given(
    use=st.sampled_from(["incline", "pyramid"]),
    n=st.integers(1, 3),
    body=st.sampled_from(["simplex", "box"]),
    thin=st.sampled_from([1.0, 1e-5]),
    shift=st.sampled_from([0.0, 30.0]),
    f_scale=st.sampled_from([1e-8, 1e8]),
    x_scale=st.sampled_from([1e-8, 1e8]),
)
def test_a_run_far_past_rounding_holds_and_ends_at_the_floor(method, **problem):
    report = check(method, problems=[problem], iterations=1500, repeats=30)
    assert set(report.verdicts.status) == {"holds"}, report
    last = report.traces[report.traces.guarantee == method].iloc[-1]
    assert last.measured <= last.floor


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("problem", "reason"),
    [({"use": "pyramid", "n": 51}, "the limit is n ="), ({"use": "simplex-center", "n": 3}, "no known ball")],
)
def test_an_unsuitable_instance_is_skipped_with_its_reason(method, problem, reason):
    (verdict,) = check(method, method, problems=[problem]).verdicts.itertuples()
    assert verdict.status == "skipped" and reason in verdict.reason


@pytest.mark.parametrize("method", METHODS)
def test_a_start_with_no_gradient_holds(method):
    problem = {"use": "absolute-value", "kink": 0.0, "n": 2}
    assert set(check(method, problems=[problem], iterations=30).verdicts.status) == {"holds"}
