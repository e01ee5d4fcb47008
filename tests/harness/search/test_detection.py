"""Faults of each kind that the suites pass, and correct solvers that a search once came near to accusing."""

from dataclasses import replace
from functools import partial
from itertools import count, islice, repeat

import numpy as np
import pytest
from detection import catalogue, mutants
from faults import accelerated, cg, data_solvers, krylov, second_order
from faults.making import single_precision
from support import search_cell, searched

from ratebench.algorithms.algorithm import ALGORITHMS
from ratebench.harness import check
from ratebench.harness.certify import certify
from ratebench.harness.search.cell import Search
from ratebench.harness.search.climbing import Climb
from ratebench.harness.search.families.family import Family
from ratebench.harness.search.stalls import prolong
from ratebench.harness.vocabulary.guarantee import GUARANTEES


def fista(task, momentum=lambda k: k / (k + 3), prox=None, grad=None):
    x = z = task.x0
    for k in count():
        x, old = (prox or task.prox)(z - (grad or task.grad)(z) / task.beta, 1 / task.beta), x
        z = x + momentum(k) * (x - old)
        yield x


def final(solver):
    return lambda task: list(islice(solver(task), task.horizon))[-1]


def bold(task):
    return fista(task, lambda k: (k + 3) / (k + 6))


def late(task):
    return fista(task, lambda k: k % 2500 / (k % 2500 + 3))


def narrow(task):
    return fista(task, grad=lambda x: task.grad(x) * (np.arange(x.size) < 128))


def projects_first(task):
    def prox(v, step):
        v = task.project(v)
        return v - np.clip(v, -step * task.penalty.lam, step * task.penalty.lam)

    return fista(task, prox=prox)


def normalises(task):
    x, domain = task.x0, task.domain
    for k in count():
        g = task.grad(x)
        corner = (
            domain.center - domain.radius * g / np.linalg.norm(g) if domain.kind == "ball" else task.lmo(g)
        )
        x = x + 2 / (k + 2) * (corner - x)
        yield x


def drifts(task):
    """Steps of r·r/p·Ap along a true residual are unstable once that is rounding noise."""
    return cg.conjugate(task, fresh=True)


MISSED = [
    (bold, "fista"),
    (late, "agd"),
    (narrow, "gd"),
    (projects_first, "fista"),
    (normalises, "frank-wolfe"),
]


@pytest.mark.parametrize(("solver", "claim"), [*MISSED, (drifts, "cg")])
def test_the_search_finds_what_the_suite_passes(solver, claim):
    rows = check(solver, claim).verdicts
    assert rows.problem[rows.status != "holds"].tolist() == ["search"]
    assert rows.status.iloc[-1] == "violated"


@pytest.mark.parametrize(("solver", "claim"), MISSED[:3])
def test_it_finds_them_in_a_solver_that_returns_only_its_final_point(solver, claim):
    assert searched(final(solver), claim).status == "violated"


def alone(claim):
    return replace(GUARANTEES[claim], suite=())


@pytest.mark.parametrize("seed", range(3))
def test_a_run_with_no_point_hides_no_counterexample(seed):
    def sometimes_silent(task):
        if task.x0.size == 1:
            yield from bold(task)

    assert searched(sometimes_silent, "fista", seed=seed).status == "violated"


@pytest.mark.parametrize("seed", range(3))
def test_a_linear_rate_is_followed_down_to_where_a_solver_stalls(seed):
    def stalls(task):
        x, first = task.x0, np.linalg.norm(task.grad(task.x0))
        for k in count():
            g = task.grad(x)
            x = x - g / task.beta * (k < 25 or np.linalg.norm(g) > 0.01 * first)
            yield x

    search = Search(search_cell(stalls, alone("pgd-strong"), seed=seed))
    climb = Climb(search.bench, search.families[:1], search.budget, 1000)
    climb.short_runs(0.3)
    assert not climb.suspect
    prolong(climb, 1000)
    assert climb.suspect and climb.best.length > 25


def test_a_ratio_that_rises_is_followed_until_it_passes_1():
    """On x²/2 the gap at x₀/10 is βR²/200, and the bound 2βR²/k falls to that at k = 400."""
    search = Search(search_cell(lambda task: repeat(0.1 * task.x0), alone("gd")))
    climb = Climb(search.bench, [], search.budget, 1000)
    climb.offer(search.bench.run(Family("", lambda _: {"use": "planted"}, 1), {}, 20))
    assert not climb.suspect
    prolong(climb, 1000)
    assert np.argmax(climb.best.ratios > 1) == 401


@pytest.mark.parametrize("target", [lambda least: 0.0, lambda least: -least])
def test_some_functions_have_a_least_value_that_is_not_0(target):
    def polyak(task):
        x = task.x0
        while (gap := task.value(x) - target(task.optimal_value)) > 0:
            x = x - gap * task.grad(x) / np.sum(task.grad(x) ** 2)
            yield x

    assert searched(polyak, alone("polyak-distance")).status == "violated"


def test_a_counterexample_is_shrunk_and_described():
    row = searched(bold, "fista")
    assert row.dimension == 1 and len(row.found["entry"]) == 2 and row.iterations <= 20
    assert "one variable" in row.found["words"] and "curvature" in row.found["words"]
    assert 128 < searched(narrow, "gd").dimension < 300


@pytest.mark.parametrize(
    ("claim", "keys"),
    [("gd", {}), ("agd", {}), ("gd", {"added": 0.3}), ("gd", {"added": 0.8, "lookahead": 0.0})],
    ids=["gd", "agd", "momentum", "heavy ball"],
)
def test_the_ratio_found_is_within_5_percent_of_the_exact_worst_case(claim, keys):
    method = mutants.Mutant(claim, **keys)
    exact = max(certify(method, claim, iterations=k).ratio for k in range(1, 11))
    assert searched(method, claim, iterations=10).ratio == pytest.approx(exact, rel=0.05)


def test_one_dimension_is_searched_for_a_cutting_plane_method():
    def bisects_by_one_over_n(task):
        if task.x0.size > 1:
            yield from ALGORITHMS["ellipsoid"].solve(task)
            return
        center, best, half = task.x0, task.x0, task.radius
        while True:
            w = task.separate(center)
            if w is None:
                best, w = min(best, center, key=task.value), task.grad(center)
            center, half = center - np.sign(w) * half / task.x0.size, half / 2
            yield best

    assert searched(bisects_by_one_over_n, "ellipsoid", effort=10).status == "violated"


@pytest.mark.exhaustive
def test_the_last_iterate_is_no_mean_for_sgd_strong():
    def last(task):
        x = task.x0
        for s in count(1):
            yield x
            x = task.project(x - 2 / (task.alpha * (s + 1)) * task.stochastic_grad(x))

    assert searched(last, "sgd-strong").status == "violated"


@pytest.mark.exhaustive
def test_exponentials_with_no_shift_overflow_in_a_very_long_run():
    def unshifted(task):
        if task.domain.kind != "simplex":
            task.decline("simplices only")
        x, total, summed = task.x0, 0.0, 0.0
        step = task.radius / task.lipschitz / np.sqrt(2 * task.horizon)
        for k in count(1):
            total, summed = total + x, summed + task.grad(x)
            yield total / k
            x = np.exp(-step * summed)
            x = x / x.sum()

    row = searched(unshifted, "dual-averaging", effort=64)
    assert row.status == "violated" and "not finite" in row.reason


def rounded_step(task):
    x, step = task.x0, float(np.float32(2 / (task.alpha + task.beta)))
    while True:
        x = x - step * task.grad(x)
        yield x


KINK_ON_A_WALL = {
    "within": "box",
    "start": 0.7,
    "target": -1,
    "left": [0],
    "right": [0],
    "fall": 1,
    "rise": 0.03,
}
STEEP = {"start": [1, 0.035], "target": [0, -0.09], "within": "l1-ball", "radius": [2, 0.07], "pull": 1e3}


@pytest.mark.parametrize(
    ("solver", "claim", "keys", "iterations"),
    [
        (rounded_step, "gd-strong", {"alpha": 3.68e-5}, 20),
        ("fista", "fista", {**STEEP, "near": 0}, 5),
        (single_precision(fista), "fista", {"start": 0, "target": 1, "pull": 0.0362, "lam": 0.0362}, 3),
        ("pgd-strong", "pgd-strong", {**STEEP, "alpha": 1}, 5),
        (single_precision(cg.conjugate), "cg", {"alpha": 9.2e-9, "weights": [1, 0], "counts": [2, 1100]}, 2),
        (
            single_precision(ALGORITHMS["subgradient"].solve),
            "subgradient",
            {**KINK_ON_A_WALL, "x_scale": 0.025},
            4,
        ),
        (
            single_precision(accelerated.strong),
            "agd-strong",
            {"left": [6e-8, 0.05314, 1.013e-5], "alpha": 1e-8},
            9000,
        ),
    ],
)
def test_rounding_accuses_nobody_on_a_planted_instance(solver, claim, keys, iterations):
    report = check(solver, claim, problems=[{"use": "planted", **keys}], iterations=iterations)
    assert report.ok, report


@pytest.mark.parametrize("claim", ["agd-strong", "cg"])
def test_a_single_precision_solver_meets_no_condition_number_beyond_its_reach(claim):
    method, kappas = single_precision(accelerated.strong if claim == "agd-strong" else cg.conjugate), []

    def solver(task):
        kappas.append(task.beta / task.alpha)
        return method(task)

    assert searched(solver, claim, effort=2, iterations=3000).status == "holds"
    assert 1e3 < max(kappas[20:]) < 1 / np.finfo(np.float32).eps / 100


@pytest.mark.parametrize(
    ("kappa", "length", "made"), [(1e8, 512_000, False), (1e8, 2000, True), (1e6, 30_000, True)]
)
def test_no_run_is_made_in_which_rounded_coefficients_let_the_heavy_ball_diverge(kappa, length, made):
    solver, claim, keys = catalogue.subjects("correct")["heavy-ball:a_buffer_with_float32_coefficients"]
    bench = Search(search_cell(solver, claim, **keys)).bench
    entry = {"use": "quadratic", "n": 3, "kappa": kappa, "seed": 1}
    assert bench.run(Family("", lambda _: entry, 1), {}, length).peak <= 1 and bench.runs == made

    q = (kappa**0.5 - 1) / (kappa**0.5 + 1)
    roots = np.roots([1, (1 + q) ** 2 * (1 + 2**-24) - 1 - q * q, q * q])  # with the step rounded up
    assert made or np.abs(roots).max() ** length > 1e12


@pytest.mark.parametrize(
    ("error", "status"), [(0.0, "holds"), (2e-4, "holds"), (-2e-4, "holds"), (0.05, "violated")]
)
def test_a_search_that_is_good_to_a_few_digits_turns_the_next_direction_harmlessly(error, status):
    """Steps 6 and 7 gain exactly what they must, and so feel the error of the step before."""

    def fletcher_reeves(task):
        return second_order.conjugate(
            task, second_order.fletcher, lambda *line: (1 + error) * second_order.by_slopes(*line)
        )

    entry = {"use": "planted", "start": [1, 0.868], "target": [-1.92, 0], "left": [0.5], "right": [0.5]}
    report = check(fletcher_reeves, "fletcher-reeves", problems=[entry], iterations=7)
    assert report.verdicts.status.tolist() == [status]


def test_rare_paths_do_not_end_a_search_early():
    search, rounds = Search(search_cell("sdca", "sdca", 10, 0)), []
    keep = search._keep
    search._keep = lambda climb: rounds.append(keep(climb))
    assert search.row().status == "holds" and len(rounds) == 10


def test_a_residual_that_underflows_ends_the_run():
    """Past that, the squares of a float32 residual are noise, and the textbook loop drifts away."""
    entry = {"use": "quadratic", "n": 56, "kappa": 470, "seed": 1, "f_scale": 1e-4}
    solver = single_precision(cg.conjugate)
    assert not check(solver, "cg", problems=[entry], iterations=1600).ok
    search = Search(search_cell(solver, "cg"))
    assert 0 < search.bench.run(Family("", lambda _: entry, 1), {}, 1600).peak <= 1


@pytest.mark.parametrize("style", [lambda solver: solver, final], ids=["steps", "final"])
def test_a_recurrence_that_divides_by_a_vanished_residual_is_forgiven(style):
    def polak_ribiere(task):
        return cg.conjugate(task, beta=lambda r, old: r @ (r - old) / (old @ old))

    for solver, claim in ((cg.conjugate, "cg-exact"), (polak_ribiere, "cg")):
        assert searched(style(solver), claim, effort=4, seed=11).status == "holds"


WITH_A_KERNEL = {"use": "chebyshev-system", "worst": "gradient", "rows": 2, "columns": 1}


@pytest.mark.parametrize(
    ("solver", "entry", "iterations"),
    [
        (krylov.cgls, {"use": "ridge", "m": 33, "n": 33, "kappa": 163.8, "lam": 0.007, "seed": 1}, 600),
        (krylov.bidiagonal, {**WITH_A_KERNEL, "n": 40, "kappa": 4.0, "misfit": 1.0}, 300),
        (
            partial(krylov.bidiagonal, dtype=np.float32),
            {**WITH_A_KERNEL, "n": 6, "kappa": 459.6, "misfit": 14.03, "shift": -3.98, "seed": 632},
            40,
        ),
    ],
    ids=["CGLS", "LSQR", "LSQR in float32"],
)
def test_a_textbook_least_squares_loop_is_searched_only_until_it_converges(solver, entry, iterations):
    assert check(solver, "lsqr", problems=[entry], iterations=iterations).verdicts.status[0] == "violated"
    search = Search(search_cell(solver, "lsqr"))
    assert 0 < search.bench.run(Family("", lambda _: entry, 1), {}, iterations).peak <= 1


@pytest.mark.parametrize(("curvature", "status"), [(1e-100, "holds"), (1.0, "violated")])
def test_an_empty_column_needs_a_step_as_long_as_the_others(curvature, status):
    """Here 1/β is about 140,000, so a step of 1 leaves that coefficient almost where it was."""
    entry = {"use": "designed", "loss": "logistic", "design": "diagonal", "m": 6, "n": 1, "lam": 0.013}
    entry |= {"w_scale": 0.01, "start": 1e-4, "sparse": "empty", "seed": 804}
    solver, keys = (
        partial(data_solvers.coordinates, empty=curvature),
        {"form": "sparse-logistic", "vary": data_solvers.REAL},
    )
    assert set(check(solver, "cyclic-cd", problems=[entry], iterations=3, **keys).verdicts.status) == {status}


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", catalogue.subjects("correct"))
def test_a_correct_solver_survives(name):
    *_, status, _, reason = catalogue.outcome(("correct", name, 1, 0))
    assert status == "holds", reason


@pytest.mark.exhaustive
def test_fresh_mutants_are_caught():
    assert [each for each in mutants.faulty(7, 12) if not any(mutants.caught(each))] == []
