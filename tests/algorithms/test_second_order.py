"""The line search, the methods that use it, and Newton's method."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar
from support import instance, path, task_for

from ratebench.algorithms.line_search import line_search
from ratebench.harness import check

METHODS = ["geometric", "fletcher-reeves", "polak-ribiere", "newton"]


@pytest.mark.parametrize("name", ["logistic", "quadratic", "huber", "logarithm"])
@pytest.mark.parametrize("length", [1e-9, -1e9])
def test_the_line_search_agrees_with_scipys(name, length):
    built = instance(name, n=5)
    f, x, direction = built.objective, built.x0, np.random.default_rng(0).standard_normal(5)
    found, g = line_search(task_for("polak-ribiere", built, 1), x, f.grad(x), length * direction)
    expected = minimize_scalar(lambda t: f.value(x + t * direction), tol=1e-12).x
    assert_allclose(found, x + expected * direction, atol=1e-6)
    assert_allclose(g, f.grad(found))


@pytest.mark.parametrize("method", ["fletcher-reeves", "polak-ribiere"])
def test_on_a_quadratic_nonlinear_cg_is_cg(method):
    built = instance("quadratic", n=30, kappa=20.0)
    assert_allclose(path(method, method, built, 12), path("cg", "cg", built, 12), atol=1e-9)


@pytest.mark.parametrize(
    ("method", "overlap"),
    [("fletcher-reeves", lambda g, h: g @ g), ("polak-ribiere", lambda g, h: g @ (g - h))],
)
def test_elsewhere_each_form_takes_its_own_directions(method, overlap):
    built = instance("logistic", x0=2.0)
    points = np.array([built.x0, *path(method, method, built, 5)])
    gradients = built.objective.grad(points)
    p = gradients[0]
    for previous, g, move in zip(gradients, gradients[1:], np.diff(points, axis=0)[1:], strict=False):
        p = g + overlap(g, previous) / (previous @ previous) * p
        assert_allclose(move / np.linalg.norm(move), -p / np.linalg.norm(p), atol=1e-9)


def test_newton_on_its_worst_cases():
    assert_allclose(np.ravel(path("newton", "newton", instance("cubic"), 2)), [-1 / 4, 1 / 24])
    squares = np.ravel(path("newton", "newton-decrement", instance("logarithm"), 3))
    assert_allclose(squares, [-(4.0**-2), -(4.0**-4), -(4.0**-8)])


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        ({"use": "logistic", "x0": 5.0}, "warm_start: true"),
        ({"use": "svm"}, "not twice differentiable"),
        ({"use": "least-squares", "m": 3, "n": 5}, "singular"),
        ({"use": "ridge", "domain": "ball"}, "constrained"),
    ],
)
def test_newton_is_skipped_with_the_hypothesis_that_fails(problem, reason):
    verdicts = check("newton", problems=[problem]).verdicts
    assert set(verdicts.status) == {"skipped"} and verdicts.reason.str.contains(reason).all()


def test_a_warm_start_brings_real_data_into_newtons_region():
    problem = {"use": "logistic", "data": "sklearn:breast_cancer", "lam": 1.0}
    report = check("newton", problems=[problem, "logistic"], options={"warm_start": True})
    assert set(report.verdicts.status) == {"holds"}, report


@settings(max_examples=12, derandomize=True, deadline=None)
@pytest.mark.parametrize("method", METHODS)
@given(
    use=st.sampled_from(["quadratic", "logistic", "ridge"]),
    n=st.sampled_from([1, 2, 15]),
    kappa=st.sampled_from([1.0, 30.0, 1e4]),
    seed=st.integers(0, 99),
    f_scale=st.sampled_from([1e-8, 1e8]),
    x_scale=st.sampled_from([1e-8, 1e8]),
)
def test_a_run_far_past_rounding_holds(method, **problem):
    options = {"warm_start": True} if method == "newton" else {}
    report = check(method, problems=[problem], iterations=500, options=options)
    assert set(report.verdicts.status) - {"skipped"} == {"holds"}, report


@pytest.mark.parametrize("method", METHODS)
def test_a_start_at_the_minimiser_holds(method):
    report = check(method, problems=[{"use": "quadratic", "n": 3, "b": 0.0}], iterations=20)
    assert set(report.verdicts.status) == {"holds"}, report
