"""Saddle functions: exact best replies, safe constants, unbiased samples, and optima from another solver."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import linprog
from scipy.sparse import csr_array
from sklearn.svm import LinearSVC
from support import instance

from ratebench.problems import InputError
from ratebench.problems.data import Dataset

CASES = [
    *(
        (name, {"m": 6, "n": 3, "domain": {"use": domain}, "f_scale": 30.0, "x_scale": 0.2})
        for name in ("max-of-smooth", "matrix-game", "max-margin")
        for domain in ("ball", "box", "simplex", "l1-ball")
    ),
    ("saddle-kink", {"n": 3, "kink": 0.4, "stretch": 5.0, "weight": 3.0, "shift": 1.0}),
    ("saddle-slope", {"n": 2, "stretch": 0.1, "f_scale": 4.0, "x_scale": 9.0}),
    ("saddle-bowl", {"n": 2, "concave": 0.0, "coupling": 3.0, "stretch": 2.0, "x_scale": 0.1}),
    ("saddle-wedge", {"radius": 3.0, "x_scale": 2.0}),
    ("crowded-game", {"n": 2}),
]
ORDER, DUAL = {"l2": 2, "l1": 1}, {"l2": 2, "l1": np.inf}
SAFE = 1 + 1e-9


@pytest.fixture(params=CASES, ids=str, scope="module")
def built(request):
    return instance(request.param[0], **request.param[1])


def pairs(built, count, seed=0):
    rng = np.random.default_rng(seed)

    def inside(part):
        spread = part.reach(part.middle()) * rng.choice([0.1, 1.0, 5.0], (count, 1))
        return part.project(part.middle() + spread * rng.standard_normal((count, *part.shape)))

    return inside(built.domain), inside(built.objective.opponent)


def norm_pairs(built):
    return {("l2", "l2"), (built.domain.mirror().norm, built.objective.opponent.mirror().norm)}


def test_the_field_is_a_pair_of_subgradients(built):
    phi, (x, y), (u, v) = built.objective, pairs(built, 200), pairs(built, 200, 1)
    (g_x, g_y), here = phi.field(x, y), phi.payoff(x, y)
    assert np.all(phi.payoff(u, y) >= here + np.sum(g_x * (u - x), axis=1) - 1e-11)
    assert np.all(-phi.payoff(x, v) >= -here + np.sum(g_y * (v - y), axis=1) - 1e-11)


def test_best_replies_are_feasible_and_bracket_the_optimum(built):
    phi, (x, y) = built.objective, pairs(built, 200)
    assert phi.opponent.violation(phi.best_y(x)).max() < 1e-12
    assert built.domain.violation(phi.best_x(y, built.domain)).max() < 1e-12
    table = phi.payoff(x[:, None], y[None])
    assert np.all(phi.value(x) >= np.maximum(table.max(axis=1), built.optimum.low) - 1e-11)
    assert np.all(phi.dual(y, built.domain) <= np.minimum(table.min(axis=0), built.optimum.high) + 1e-11)
    assert built.optimum.width < 1e-7


def test_the_constants_err_on_the_safe_side(built):
    phi, z, other = built.objective, pairs(built, 300), pairs(built, 300, 1)
    g, moved = phi.field(*z), (phi.field(other[0], z[1]), phi.field(z[0], other[1]))
    for norms in norm_pairs(built):
        bounds, beta = phi.field_bounds(built.domain, norms), phi.field_smoothness(built.domain, norms)
        for i in (0, 1):
            assert np.linalg.norm(g[i], DUAL[norms[i]], axis=1).max() <= SAFE * bounds[i]
            for j in np.flatnonzero(np.isfinite(beta[i])):
                change = np.linalg.norm(moved[j][i] - g[i], DUAL[norms[i]], axis=1)
                distance = np.linalg.norm(other[j] - z[j], ORDER[norms[j]], axis=1)
                assert np.all(change <= SAFE * beta[i, j] * distance + 1e-11)


def test_samples_are_unbiased_and_within_their_bounds(built):
    phi, count = built.objective, 20000
    x, y = (side.mean(axis=0) for side in pairs(built, 3))
    drawn = phi.sample(np.tile(x, (count, 1)), np.tile(y, (count, 1)), built.domain, np.random.default_rng(0))
    for norms in norm_pairs(built):
        bounds = phi.sample_bounds(built.domain, norms)
        for side, g, norm, bound in zip(drawn, phi.field(x, y), norms, bounds, strict=True):
            assert np.abs(side.mean(axis=0) - g).max() <= 5 * bound / np.sqrt(count)
            assert np.mean(np.linalg.norm(side, DUAL[norm], axis=1) ** 2) <= SAFE * bound**2


@pytest.mark.parametrize("scale", [1e-8, 1.0, 1e8])
def test_a_games_value_agrees_with_highs(scale):
    losses = np.random.default_rng(0).standard_normal((7, 9))
    rows, bounds = np.c_[losses.T, -np.ones(9)], [(0, None)] * 7 + [(None, None)]
    value = linprog(np.eye(8)[7], rows, np.zeros(9), [[1] * 7 + [0]], [1], bounds).fun
    assert_allclose(
        instance("matrix-game", data=csr_array(scale * losses)).interval, scale * value, rtol=1e-8
    )


def test_the_margin_agrees_with_a_hard_margin_svm():
    rows = np.random.default_rng(1).standard_normal((15, 3))
    labels = np.sign(rows[:, 0])
    rows[:, 0] += labels / 2
    svm = LinearSVC(C=1e3, loss="hinge", fit_intercept=False, tol=1e-10, max_iter=10**5, random_state=0)
    margin = 1 / np.linalg.norm(svm.fit(rows, labels).coef_)
    assert_allclose(instance("max-margin", data=Dataset(rows, labels)).interval, margin, rtol=1e-7)


def test_rows_that_cannot_be_separated_have_no_margin():
    data = Dataset(np.array([[1.0], [2.0]]), np.array([1.0, -1.0]))
    assert_allclose(instance("max-margin", data=data).interval, 0, atol=1e-10)


@pytest.mark.parametrize(
    ("name", "keys", "message"),
    [
        ("matrix-game", {"data": np.eye(2), "n": 2}, "leave out data"),
        ("matrix-game", {"n": 10**6}, "memory"),
        ("max-margin", {"domain": {"use": "half-line"}}, "bounded domain"),
        ("saddle-kink", {"domain": {"use": "ball"}}, "leave out domain"),
    ],
)
def test_bad_keys_are_refused(name, keys, message):
    with pytest.raises(InputError, match=message):
        _ = instance(name, **keys).optimum
