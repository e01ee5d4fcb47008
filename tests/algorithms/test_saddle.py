"""The saddle-point methods, what their tasks hold, and the two errata of section 6.5."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.special import softmax
from support import instance, path, task_for

from ratebench.harness import check
from ratebench.harness.guarantees.saddle import worst_slope

METHODS = ["sp-md", "sp-mp", "stochastic-sp-md"]
EXPONENTS = st.integers(-8, 8).map(lambda power: 10.0**power)
LOSSES = np.array([[2.0, -1.0, 0.5], [-3.0, 1.0, 0.0]])


def test_a_game_has_the_constants_of_the_monograph():
    game, x, y = instance("matrix-game", data=LOSSES), np.array([0.3, 0.7]), np.array([0.2, 0.5, 0.3])
    task = task_for("sp-md", game, 1)
    assert_allclose(task.radius, np.sqrt(np.log([2, 3])))
    assert_allclose(task.lipschitz, [3, 3])
    assert_allclose(task.value((x, y)), x @ LOSSES @ y)
    assert_allclose(np.concatenate(task.grad((x, y))), np.r_[LOSSES @ y, -x @ LOSSES])
    assert_allclose(task_for("sp-mp", game, 1).beta, [[0, 3], [3, 0]])
    assert_allclose(task_for("stochastic-sp-md", game, 1).lipschitz, [3, 3])


def test_sp_md_on_a_game_is_exponential_weights_for_both_players():
    steps, x_losses, y_gains, pairs = np.sqrt(2 * np.log([2, 3]) / 20) / 3, np.zeros(2), np.zeros(3), []
    for _ in range(20):
        x, y = softmax(-steps[0] * x_losses), softmax(steps[1] * y_gains)
        x_losses, y_gains = x_losses + LOSSES @ y, y_gains + x @ LOSSES
        pairs.append(np.r_[x, y])
    last = path("sp-md", "sp-md", instance("matrix-game", data=LOSSES), 20)[-1]
    assert_allclose(np.concatenate(last), np.mean(pairs, axis=0))


@pytest.mark.parametrize("k", [1, 7, 100])
def test_sp_mp_ends_at_two_over_k_plus_one_on_its_worst_case(k):
    last = check("sp-mp", "sp-mp", problems=[worst_slope(k)], iterations=k).traces.iloc[-1]
    assert_allclose([last.measured, last.bound], [2 / (k + 1), 2 / k], rtol=1e-5)


@settings(max_examples=12)
@given(
    st.sampled_from(METHODS),
    st.sampled_from(["natural", "euclidean"]),
    st.integers(0, 1000),
    EXPONENTS,
    EXPONENTS,
)
def test_no_seed_or_scale_brings_an_accusation(name, mirror, seed, f_scale, x_scale):
    keys = {"m": 5, "n": 3, "seed": seed, "f_scale": f_scale, "x_scale": x_scale}
    problems = [{"use": use, **keys} for use in ("matrix-game", "max-margin", "max-of-smooth")]
    report = check(name, problems=problems, iterations=32, options={"mirror": mirror})
    assert set(report.verdicts.status) == {"holds"}, report


@pytest.mark.parametrize("name", METHODS)
def test_degenerate_games_hold(name):
    games = [
        instance("matrix-game", data=a)
        for a in (LOSSES[:1], LOSSES[:, :1], np.ones((1, 1)), np.zeros((2, 2)))
    ]
    assert set(check(name, problems=games, iterations=16).verdicts.status) == {"holds"}


def test_a_problem_with_no_saddle_form_is_skipped():
    assert check("sp-mp", problems=["svm"]).verdicts.reason[0] == "svm has no saddle-point form"


def test_a_report_that_is_not_a_pair_says_what_is_expected():
    def primal_only(task):
        yield task.x0[0]

    row = check(primal_only, "sp-mp", problems=[{"use": "matrix-game", "n": 3, "m": 4}]).verdicts.iloc[0]
    assert row.status == "error" and "pair (x, y) of vectors with lengths 3 and 4" in row.reason


def test_the_smaller_side_is_held_to_its_own_scale():
    def outside(task):
        yield 1.001 * task.x0[0], task.x0[1]

    report = check(outside, "sp-mp", problems=[{"use": "matrix-game", "x_scale": 1e-8}], iterations=1)
    assert "infeasible" in report.verdicts.reason[0]


def test_the_regret_invariant_catches_half_a_step():
    def timid(task):
        z = task.x0
        while True:
            z = task.mirror_step(z, task.grad(z), 0.25)
            g = task.grad(z)
            task.expose(x=z[0], y=z[1], g_x=g[0], g_y=g[1])
            yield z

    assert list(check(timid, "sp-mp-regret", problems=["saddle-slope"]).verdicts.status) == ["violated"]


@pytest.mark.parametrize("erratum", ["stochastic-sp-md-printed", "y-oracle-printed"])
def test_the_correct_method_violates_the_printed_form(erratum):
    assert list(check("stochastic-sp-md", erratum).verdicts.status) == ["violated"]
