"""Who is searched, what the row says, and what is stored and drawn."""

import shlex
from dataclasses import replace
from functools import partial
from itertools import count

import pytest
from detection import catalogue
from support import searched
from support.cli import bench, run, tables, write

from ratebench.harness import Distance, Guarantee, Smooth, Unconstrained, check, load, objective_gap
from ratebench.harness.judging.verdict import Verdict
from ratebench.harness.search import cell
from ratebench.harness.vocabulary.guarantee import GUARANTEES
from ratebench.problems import InputError

BOLD = """
    from itertools import count

    def bold(task):
        x = z = task.x0
        for k in count():
            x, old = z - task.grad(z) / task.beta, x
            z = x + (k + 3) / (k + 6) * (x - old)
            yield x

    def hangs(task):
        while True:
            pass
"""


def descent(task):
    x = task.x0
    while True:
        x = x - task.grad(x) / task.beta
        yield x


def conjecture(divisor):
    return Guarantee(
        id="conjecture",
        source="a napkin",
        needs=(Unconstrained, Smooth, Distance),
        measure=objective_gap,
        formula="",
        bound=lambda k, c: c.beta * c.radius**2 / (divisor * k + 2),
    )


@pytest.mark.parametrize(
    ("solver", "claims", "keys", "expected"),
    [
        (descent, ["gd", "gd-sharp", "lower-smooth"], {}, ["gd", "gd-sharp"]),
        (descent, "gd", {"search": 0}, []),
        (descent, "gd", {"problems": "huber"}, []),
        (descent, "gd", {"problems": "huber", "search": 0.1}, ["gd"]),
        ("gd", None, {}, []),
        ("gd", None, {"search": 0.1}, ["gd", "gd-sharp"]),
    ],
)
def test_an_outside_solver_on_suites_is_searched_unasked_and_no_other(solver, claims, keys, expected):
    rows = check(solver, claims, iterations=5, **keys).verdicts
    assert rows.guarantee[rows.problem == "search"].tolist() == expected
    assert rows.iterations.max() <= 5


def test_the_budget_grows_in_proportion():
    runs = [searched(descent, "gd", effort, iterations=10).found["runs"] for effort in (1, 4)]
    assert runs[1] / runs[0] == pytest.approx(4, rel=0.15)


def test_a_conjecture_needs_no_suite():
    """Gradient descent's exact worst case is βR²/(4k + 2)."""
    true, false = (check("gd", conjecture(divisor)).verdicts for divisor in (4, 4.2))
    assert true.status.tolist() == ["holds"] and true.ratio[0] == pytest.approx(1, abs=0.005)
    assert false.status.tolist() == ["violated"]
    with pytest.raises(InputError, match="no suite"):
        check("gd", conjecture(4), search=0)


def test_a_solver_that_raises_is_in_error_only_where_the_suite_is_as_extreme():
    def raising(when):
        def solver(task):
            if when(task):
                raise RuntimeError("unsupported")
            return descent(task)

        return solver

    assert searched(raising(lambda task: task.x0.size > 40), "gd").status == "holds"
    row = searched(raising(lambda task: task.x0.size == 5), "gd", effort=3)
    assert (row.status, row.dimension) == ("error", 5) and "unsupported" in row.reason


def test_declines_and_endless_line_searches_are_passed_over():
    def picky(task):
        if task.x0.size > 1:
            task.decline("one variable only")
        for _ in count() if not task.grad(task.x0).any() else ():
            task.value(task.x0)
        return descent(task)

    assert searched(picky, "gd").status == "holds"
    row = searched(lambda task: task.decline("never"), "gd")
    assert row.status == "skipped" and "never" in row.reason


def test_a_randomised_solver_is_confirmed_on_fresh_seeds():
    seen = []

    def still(task):
        seen.append(task.rng.integers(2**62))
        task.stochastic_grad(task.x0)
        return task.x0

    row = searched(still, replace(GUARANTEES["sgd"], suite=()), iterations=64)
    assert row.status == "violated" and row.repeats >= 256
    assert not set(seen[:50]) & set(seen[-row.repeats :])


def test_a_mean_that_rests_on_rare_paths_gets_more_seeds_and_is_repeated_with_them():
    solver, claim, keys = catalogue.subjects("faulty")["random-cd:one_draw_an_epoch"]
    row = searched(solver, replace(GUARANTEES[claim], suite=()), seed=1, **keys)
    assert row.status == "violated" and row.repeats > 4 * GUARANTEES[claim].repeats

    again = partial(check, solver, claim, problems=[row.found["entry"]], iterations=row.iterations, **keys)
    assert again(repeats=row.found["repeats"]).verdicts.status[0] == "violated"
    assert again().verdicts.status[0] == "inconclusive"


def test_a_search_goes_on_when_the_judge_turns_it_down_and_keeps_its_false_alarm_rate(monkeypatch):
    judge, shares = cell.run_cells, []

    def doubts(work, false_alarm):
        shares.append(false_alarm)
        return judge(work, false_alarm) if len(shares) > 4 else [[Verdict("inconclusive")]]

    monkeypatch.setattr(cell, "run_cells", doubts)
    assert searched(descent, conjecture(5), effort=10).status == "violated"
    assert len(shares) == 5 and sum(shares) < 1e-6


@pytest.mark.parametrize("effort", [-1, "much", float("inf")])
def test_a_bad_effort_is_refused(effort):
    with pytest.raises(InputError, match="search cannot be"):
        check(descent, "gd", search=effort)


def test_a_problem_may_be_labelled_search_unless_there_is_one():
    problems = [{"use": "huber", "label": "search"}]
    assert check(descent, "gd", problems=problems, iterations=3).ok
    with pytest.raises(InputError, match="choose another"):
        check(descent, "gd", problems=problems, search=1)


def test_a_counterexample_is_stored_drawn_and_repeated_whatever_the_jobs(tmp_path):
    config = "search: 0\niterations: 20\nalgorithms: [{use: 'mine.py:bold', claims: agd, label: <i>$x$}]"
    write(tmp_path, {"study.yaml": config, "mine.py": BOLD})
    first = bench("run", "study.yaml", "--search", 1, "--jobs", 2, cwd=tmp_path)
    bench("run", "study.yaml", "--search", 1, "--jobs", 1, "--out", "again", "--no-report", cwd=tmp_path)
    folder = tmp_path / "results/study"
    assert first.returncode == 1 and tables(folder) == tables(tmp_path / "again/study")

    (found,) = load(folder).run["searches"]
    page = (folder / "report.html").read_text("utf-8")
    assert found["words"] in first.stdout and "<i>$x$" not in page
    assert page.split('id="counterexamples"')[1].split("</section>")[0].count("data:image/svg") == 2
    assert len({file.resolve() for file in folder.glob("plots/counterexample-*.png")}) == 2

    reason, command = (first.stdout.split(f"\n  {word}")[1].splitlines()[0] for word in ("reason", "repeat"))
    again = bench(*shlex.split(command)[1:], cwd=tmp_path)
    assert again.returncode == 1 and reason in again.stdout

    assert "cells reused" in run(tmp_path, config, "--search", 1, "--resume").stdout
    assert run(tmp_path, config, "--baseline", "again").returncode == 0


def test_a_solver_that_hangs_on_the_suite_is_not_searched(tmp_path):
    config = "timeout: 0.2\niterations: 1\nalgorithms: [{use: 'mine.py:hangs', claims: cg}]"
    assert run(tmp_path, config, files={"mine.py": BOLD}).returncode == 3
    assert "not searched" in load(tmp_path / "results").verdicts.reason.iloc[-1]


def test_a_search_runs_beside_the_suite_and_is_ended_once_the_solver_crashes_there(tmp_path):
    mine = """
        import os, pathlib, time, psutil

        mark = pathlib.Path("searching")

        def solver(task):
            if task.x0.size != 77:  # the search begins with other sizes
                mark.write_text(str(os.getpid()))
                time.sleep(60)
            while not (mark.exists() and mark.read_text()):
                time.sleep(0.01)
            if not os.path.exists("crashed"):
                open("crashed", "w")
                os._exit(9)
            task.decline(f"the search goes on: {psutil.pid_exists(int(mark.read_text()))}")
    """
    config = "timeout: 5\nsearch: 1\nproblems: [{use: huber, n: 77, width: [1, 2, 3, 4, 5, 6, 7, 8]}]\n"
    config += "algorithms: [{use: 'mine.py:solver', claims: gd}]"
    assert run(tmp_path, config, "--jobs", 2, files={"mine.py": mine}).returncode == 3
    *_, last, search = load(tmp_path / "results").verdicts.reason
    assert last == "the search goes on: False" and "not searched" in search
