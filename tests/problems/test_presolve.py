"""Presolve, certified optima and barriers of linear and semidefinite programs."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linprog
from support import instance

from ratebench.harness import check
from ratebench.problems.data import LinearProgram, SemidefiniteProgram
from ratebench.problems.errors import InputError
from ratebench.problems.programs.certificate import Certifier
from ratebench.problems.programs.matrix_inequality import MatrixInequality

INF = np.inf
FIRST, SECOND, OFF = np.diag([1.0, 0.0]), np.diag([0.0, 1.0]), np.array([[0.0, 1.0], [1.0, 0.0]])
HYPERBOLA = [-OFF, FIRST, SECOND]  # xy ≥ 1 with x, y > 0


def lp(cost, rows, row_lower, row_upper, lower, upper, **more):
    rows = sparse.csr_array(np.reshape(rows, (-1, len(cost))).astype(float))
    limits = (np.array(each, dtype=float) for each in (row_lower, row_upper, lower, upper))
    return instance("lp", data=LinearProgram(np.array(cost, dtype=float), rows, *limits, **more))


def sdp(cost, *blocks):
    """Each block lists F_0, F_1, ..., as matrices or as diagonals."""
    blocks = [np.array(block, dtype=float) for block in blocks]
    sizes = tuple(block.shape[1] * (1 if block.ndim == 3 else -1) for block in blocks)
    flat = tuple(sparse.csr_array(block.reshape(len(block), -1)) for block in blocks)
    return instance("sdp", data=SemidefiniteProgram(np.array(cost, dtype=float), sizes, flat))


def assert_brackets(built, value, width=1e-8):
    low, high = built.interval
    assert low - 1e-12 <= value <= high + 1e-12
    assert high - low <= width


def test_public_programs_agree_with_their_references(shared, references):
    programs = [entry for entry in references if entry["problem"] in ("lp", "sdp")]
    assert len(programs) == 10
    for entry in programs:
        built = instance(entry["problem"], data=str(shared / "data" / entry["file"]))
        assert built.interval == pytest.approx((entry["value"],) * 2, rel=1e-7), entry["file"]
        if entry["problem"] == "lp":
            done = built.notes["presolve"]
            assert done["empty_rows_dropped"] == entry["empty_rows"]
            assert (done["slack_bound"] is None) == entry["feasible_set_bounded"]
            assert (done["implied_equalities"] == 0) == entry["strictly_feasible_ignoring_empty_rows"]


def test_the_sense_and_the_constant_are_kept():
    assert_brackets(lp([3, 1], [1, 1], [-INF], [4], [0, 0], [1, INF], constant=10.0, maximise=True), 16)


def test_presolve_records_each_step():
    """x + y ≤ 1 and x + y ≥ 1 imply an equality, z is unbounded above, and w appears nowhere."""
    rows = [[1, 1, 0, 0], [0, 0, 0, 0], [1, 1, 0, 0]]
    built = lp([1, 2, 1, 0], rows, [-INF, -1, 1], [1, 1, INF], [0, 0, 5, -INF], [INF] * 4)
    assert_brackets(built, 6)
    done = dict(built.notes["presolve"])
    assert done.pop("slack_bound") > 0
    assert done == {
        "empty_rows_dropped": 1,
        "implied_equalities": 2,
        "free_directions_fixed": 1,
        "equalities": 2,
        "nu": 4,
    }


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: lp([1], [], [], [], [2], [1]), "infeasible: the bounds of variable 1 cross"),
        (lambda: lp([1], [1], [3], [2], [0], [9]), "infeasible: the bounds of row 1 cross"),
        (lambda: lp([1], [0], [1], [2], [0], [9]), "infeasible: row 1 is empty"),
        (lambda: lp([1, 1], [1, 1], [3], [INF], [0, 0], [1, 1]), "infeasible"),
        (lambda: lp([-1, 0], [1, -1], [-INF], [1], [0, 0], [INF, INF]), "unbounded"),
        (lambda: lp([1], [], [], [], [-INF], [INF]), "unbounded"),
        (lambda: lp([1], [], [], [], [0], [INF], maximise=True), "unbounded"),
        (lambda: sdp([1], [np.eye(2), OFF]), "infeasible: some slack"),
        (lambda: sdp([1, 1], HYPERBOLA, [[1], [0], [0]]), "infeasible: a diagonal entry"),
        (lambda: sdp([1], [-FIRST, OFF]), "no strictly feasible point"),
        (lambda: sdp([-1, 1], HYPERBOLA), "unbounded"),
        (lambda: sdp([1, 1], [-np.eye(2), OFF, 0 * OFF]), "unbounded"),
        (lambda: sdp([1, 0], HYPERBOLA), "not attained"),
        (lambda: instance("lp", domain={"use": "ball"}), "leave out domain"),
        (lambda: instance("lp", x0=-1.0), "x0 must meet"),
    ],
)
def test_a_program_that_cannot_be_used_says_why(build, message):
    with pytest.raises(InputError, match=message):
        build()


@pytest.mark.parametrize(
    ("build", "value"),
    [
        (lambda: lp([0], [], [], [], [-INF], [INF], constant=3.0), 3),
        (lambda: lp([2, 1], [], [], [], [1, 5], [1, 5]), 7),
        (lambda: lp([1, 1], [1, 1], [2], [2], [0, 0], [INF, INF]), 2),
        (lambda: lp([1, 2], [1, -1], [0], [1e-9], [-1, -1], [1, 1]), -3),
        (lambda: lp([1, 2], [1, 1], [1], [INF], [0, 0], [1e10, 1e10]), 1),
        (lambda: sdp([1, 1], HYPERBOLA), 2),
        (lambda: sdp([1e4, 1e-4], HYPERBOLA), 2),
        (lambda: sdp([0, 0], HYPERBOLA), 0),
        (lambda: sdp([1, 1], HYPERBOLA, [[2, -2], [1, -1], [0, 0]]), 2.5),
        (lambda: sdp([1, 0], HYPERBOLA, [[1], [1], [0]]), 1),
        (lambda: sdp([1, 1], [-np.eye(2), OFF, OFF]), -1),
        (lambda: sdp([1], [np.diag([3.0, 0.0]), FIRST]), 3),
        (lambda: sdp([1], [[3, -5], [1, -1]]), 3),
    ],
)
def test_degenerate_programs_are_solved_and_followed_past_rounding(build, value):
    built = build()
    assert_brackets(built, value)
    assert set(check("ipm", problems=[built], iterations=1500).verdicts.status) == {"holds"}


@given(st.integers(0, 10**6))
def test_small_integer_programs_in_any_units_agree_with_scipy(seed):
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, 7, size=2)
    rows, point, cost = rng.integers(-2, 3, (m, n)), rng.integers(-2, 3, n), rng.integers(-2, 3, n)
    values = np.r_[rows @ point + (rng.random(m) < 0.1), point]
    below, above = rng.choice([0, 0, 1, 3, INF, INF], (2, m + n))
    lower, upper = values - below, values + above
    both, limits = np.vstack([rows, -rows]), np.r_[upper[:m], -lower[:m]]
    finite, bounds = np.isfinite(limits), np.c_[lower[m:], upper[m:]]
    expected = linprog(cost, both[finite], limits[finite], bounds=bounds, options={"presolve": False})

    down, across, size = (10 ** rng.uniform(-6, 6, count) for count in (m, n, 1))
    units = np.r_[down, across]
    lower, upper = units * lower, units * upper
    scaled = size * cost / across, down[:, None] * rows / across, lower[:m], upper[:m], lower[m:], upper[m:]
    if expected.status:
        with pytest.raises(InputError, match={2: "infeasible", 3: "unbounded"}[expected.status]):
            lp(*scaled)
    else:
        assert np.array(lp(*scaled).interval) / size == pytest.approx([expected.fun] * 2, abs=1e-8)


@given(st.integers(0, 10**6), st.integers(2, 30))
def test_the_least_shift_that_dominates_a_matrix_is_its_top_eigenvalue(seed, n):
    half = np.random.default_rng(seed).standard_normal((n, n))
    assert_brackets(sdp([1], [half + half.T, np.eye(n)]), np.linalg.eigvalsh(half + half.T)[-1])


@given(st.integers(0, 10**6))
def test_wrong_multipliers_still_give_a_lower_bound(seed):
    built, rng = instance("corner", n=3, form="matrix", spread=4.0), np.random.default_rng(seed)
    root = rng.standard_normal((3, 3))
    point = rng.standard_normal(3)
    assert Certifier(built.domain).low(built.objective.vector, point, rng.random(1), [root @ root.T]) <= 0


@pytest.mark.parametrize(
    "keys",
    [
        {"use": "lp", "equalities": 2},
        {"use": "sdp", "x_scale": 30.0},
        {"use": "corner", "n": 4, "form": "equality", "spread": 9.0, "shift": 2.0},
        {"use": "corner", "n": 4, "form": "matrix", "spread": 9.0, "shift": -2.0},
    ],
)
def test_a_barrier_agrees_with_its_finite_differences(keys):
    built = pickle.loads(pickle.dumps(instance(keys.pop("use"), **keys)))
    region, x = built.domain, built.x0
    here, steps = region.barrier(x), 1e-6 * np.eye(len(x))
    pairs = [(region.barrier(x + step), region.barrier(x - step)) for step in steps]
    assert here.grad() == pytest.approx(
        [(a.value() - b.value()) / 2e-6 for a, b in pairs], rel=1e-5, abs=1e-8
    )
    hessian = np.array([(a.grad() - b.grad()) / 2e-6 for a, b in pairs])
    np.testing.assert_allclose(here.hessian(), hessian, atol=1e-6 * np.abs(hessian).max())

    a, cost = region.equalities, built.objective.vector
    system = np.block([[here.hessian(), a.T], [a, np.zeros((len(a),) * 2)]])
    expected = np.linalg.solve(system, np.r_[cost, np.zeros(len(a))])[: len(x)]
    np.testing.assert_allclose(here.metric.solve(cost), expected, atol=1e-12)
    assert here.metric.norm(here.grad()) ** 2 <= region.nu
    assert region.violation(built.optimum.point) <= 1e-12
    assert region.violation(2 * built.optimum.point - x) > 1e-4
    assert built.total(built.optimum.point) == pytest.approx(built.optimum.high, abs=1e-10)


def test_sparse_terms_give_the_same_newton_matrix_as_dense_ones():
    rng = np.random.default_rng(0)
    halves = rng.standard_normal((60, 40, 40)) * (rng.random((60, 40, 40)) < 0.002)
    terms, root = halves + halves.transpose(0, 2, 1), rng.standard_normal((40, 40))
    scaled = root @ terms @ root.T
    block = MatrixInequality(np.eye(40), terms.reshape(60, -1))
    np.testing.assert_allclose(block.gram(root), np.einsum("iab,jab->ij", scaled, scaled), atol=1e-8)
