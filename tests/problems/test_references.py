"""Certified optima against other libraries and closed forms."""

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog
from sklearn import datasets, linear_model, svm
from support import instance

from ratebench.problems import InputError, Optimum, spectrum
from ratebench.problems.data import Dataset

FEATURES, TARGETS = datasets.load_diabetes(return_X_y=True)
LABELS = np.where(TARGETS > 140, 1.0, -1.0)
M = len(TARGETS)


def assert_brackets(built, x, slack):
    value = float(built.total(x))
    assert built.optimum.low <= value <= built.optimum.high + slack * abs(value)
    assert built.optimum.width <= 1e-9 * abs(value)


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array])
def test_linear_models_agree_with_scikit_learn(form):
    regression, classes = Dataset(form(FEATURES), TARGETS), Dataset(form(FEATURES), LABELS)
    plain = {"fit_intercept": False, "tol": 1e-12, "max_iter": 100_000}
    lasso = linear_model.Lasso(0.2, **plain).fit(FEATURES, TARGETS)
    assert_brackets(instance("lasso", data=regression, lam=0.2), lasso.coef_, 1e-10)
    ridge = linear_model.Ridge(0.01 * M, **plain).fit(FEATURES, TARGETS)
    assert_brackets(instance("ridge", data=regression, lam=0.01), ridge.coef_, 1e-12)
    logistic = linear_model.LogisticRegression(C=1 / (1e-4 * M), **plain).fit(FEATURES, LABELS)
    assert_brackets(instance("logistic", data=classes, lam=1e-4), logistic.coef_[0], 1e-9)
    hinge = svm.LinearSVC(C=1 / (1e-3 * M), loss="hinge", random_state=0, **plain).fit(FEATURES, LABELS)
    assert_brackets(instance("svm", data=classes, lam=1e-3), hinge.coef_[0], 1e-8)


def test_an_svm_with_no_regulariser_is_the_linear_program():
    signed, n = FEATURES * LABELS[:, None], FEATURES.shape[1]
    bounds = [(None, None)] * n + [(0, None)] * M
    solved = linprog(
        np.r_[np.zeros(n), np.ones(M) / M], -np.c_[signed, np.eye(M)], -np.ones(M), bounds=bounds
    )
    assert_brackets(instance("svm", data=Dataset(FEATURES, LABELS), lam=0.0), solved.x[:n], 1e-9)


def test_sparse_data_stays_sparse():
    assert scipy.sparse.issparse(instance("logistic", m=50, n=2000, density=0.01).objective.features)


def test_wide_least_squares_interpolates():
    optimum = instance("least-squares", m=8, n=30).optimum
    assert optimum.low <= 0 <= optimum.high < 1e-20


def test_separable_classes_have_infimum_zero():
    data = Dataset(np.array([[1.0], [-2.0]]), np.array([1.0, -1.0]))
    optimum = instance("logistic", data=data, lam=0.0).optimum
    assert optimum.low <= 0 < optimum.high


@pytest.mark.parametrize(
    ("name", "keys"), [("tridiagonal", {"beta": 3.0}), ("tridiagonal-strong", {"kappa": 30.0})]
)
def test_the_closed_forms_of_the_chains_solve_their_equations(name, keys):
    built = instance(name, n=15, **keys)
    hessian = built.objective.hessian(built.x0)
    np.testing.assert_allclose(built.optimum.point, np.linalg.solve(hessian, -built.objective.grad(built.x0)))
    assert built.objective.convexity(built.domain) <= np.linalg.eigvalsh(hessian)[0]


@given(st.integers(1, 12), st.integers(1, 12), st.floats(1, 1e6), st.integers(0, 99))
def test_generated_data_has_the_conditioning_asked_for(m, n, kappa, seed):
    values = np.linalg.svd(
        instance("ridge", m=m, n=n, kappa=kappa, seed=seed).objective.features, compute_uv=False
    )
    assert values[0] ** 2 / m == pytest.approx(1)
    assert (values[0] / values[-1]) ** 2 == pytest.approx(kappa if min(m, n) > 1 else 1)


def test_lanczos_bounds_enclose_the_spectrum(monkeypatch):
    monkeypatch.setattr(spectrum, "DENSE_ORDER", 10)
    n = 200
    matrix = scipy.sparse.csr_array(scipy.sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(n, n)))
    smallest, largest = 4 * np.sin(np.pi * np.array([1, n]) / (2 * n + 2)) ** 2
    low, high = spectrum.eigenvalue_range(matrix)
    assert 0.999 * smallest < low <= smallest
    assert largest <= high < 1.001 * largest
    assert largest**2 <= spectrum.gram_range(matrix)[1] < 1.001 * largest**2
    assert spectrum.eigenvalue_range(matrix - 0.9 * scipy.sparse.eye_array(n))[0] < -0.899


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[2.0, 1.0], [0.0, 2.0]], r"not symmetric: entry \(1, 2\) is 1"),
        ([[1.0, 2.0], [2.0, 1.0]], "smallest eigenvalue is -1"),
        ([[1.0, 2.0]], "1 by 2"),
    ],
)
@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_array])
def test_a_bad_matrix_is_refused_with_the_offending_entry(matrix, message, form):
    with pytest.raises(InputError, match=message):
        instance("quadratic", data=form(matrix))


def test_an_optimum_with_its_point_first_is_refused():
    with pytest.raises(InputError, match=r"Optimum\(low, high, point\)"):
        Optimum(np.zeros(1), 0.0, 0.0)
