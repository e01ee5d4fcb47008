"""A long run on a large LASSO takes its gradients from the Hessian, and is judged as before."""

import gc
import weakref
from itertools import count

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ratebench.harness import check
from ratebench.problems.objectives.linear_model import LinearModel
from ratebench.problems.objectives.losses import LOGISTIC, SQUARED
from ratebench.problems.problem import PROBLEMS


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 2**32))
def test_every_gradient_of_a_run_is_that_of_the_definition(seed):
    rng = np.random.default_rng(seed)
    m, n = [(700, 80), (150, 400)][seed % 2]
    weighted, intercept, ridged, logistic = rng.random(4) < (0.5, 0.5, 0.5, 0.2)
    w, y = rng.standard_normal((m, n)) * 10 ** rng.uniform(-3, 3, n), rng.choice([-1.0, 1.0], m)
    s, ridge = rng.integers(0, 4, m) if weighted else np.ones(m), 0.7 * ridged
    model = LinearModel(w, y, LOGISTIC if logistic else SQUARED, ridge, s if weighted else None, intercept)
    grad, a = model.grad_for_a_run(), np.c_[w, np.ones((m, int(intercept)))]
    for share in rng.choice([0, 0.05, 0.3, 1], n // 4):
        support = rng.random(a.shape[1]) < share
        for x in support * rng.standard_normal((2, len(support))) / 1e3:
            slopes = -y / (1 + np.exp(y * (a @ x))) if logistic else a @ x - y
            expected = a.T @ (s * slopes) / s.sum() + ridge * x * (np.arange(len(x)) < n)
            terms = abs(a).T @ (s * (abs(a) @ abs(x) + 1)) / s.sum()
            found = grad(x)
            assert np.all(abs(found - expected) <= 1e-14 * terms)
            found[:] = np.nan  # the solver owns what it is given


def test_a_long_run_stops_multiplying_by_the_data_and_a_short_one_forms_no_hessian():
    model = PROBLEMS["lasso"].instance(m=200, n=400).objective
    x, products, direct = np.eye(400)[0], count(), model.grad
    model.grad = lambda x: (next(products), direct(x))[1]
    for calls, expected in ((10, 10), (1000, 50)):
        products, grad = count(), model.grad_for_a_run()
        for _ in range(calls):
            grad(x)
        assert next(products) == expected


@pytest.mark.parametrize("name", ["ista", "fista"])
@pytest.mark.parametrize("offset", [0, 1e4])
def test_correct_methods_hold_down_to_the_rounding_error_on_correlated_columns(tmp_path, name, offset):
    rng = np.random.default_rng(0)
    w = rng.standard_normal((600, 100)) + 3 * rng.standard_normal((600, 1))
    np.save(tmp_path / "d.npy", np.c_[w, w[:, :5].sum(axis=1) + offset])
    problem = {"use": "lasso", "data": str(tmp_path / "d.npy"), "lam": 0.5 + offset / 10, "intercept": False}
    report = check(name, name, problems=[problem], iterations=5000)
    assert set(report.verdicts.status) == {"holds"}


def test_what_a_run_holds_is_freed_with_no_collection():
    oracles, alive = [], []

    def solver(task):
        oracles.append(weakref.ref(task.grad))
        alive.append(sum(oracle() is not None for oracle in oracles))
        return task.x0

    gc.disable()
    try:
        check(solver, "ista", problems=["lasso"], iterations=5)
    finally:
        gc.enable()
    assert len(alive) > 1 and set(alive) == {1}
