"""Helpers that several test modules share."""

import io
from itertools import islice
from pathlib import Path

import numpy as np

from ratebench.algorithms.algorithm import ALGORITHMS
from ratebench.harness.judging.tasks import Tally, make_task
from ratebench.harness.planning import plan
from ratebench.harness.planning.entries import Context
from ratebench.harness.search.cell import run_search
from ratebench.harness.vocabulary.guarantee import GUARANTEES
from ratebench.problems.problem import PROBLEMS


def instance(name, **keys):
    """A registered problem's instance. `data` is a path, and a `domain` is written {"use": name, ...}."""
    problem = PROBLEMS[name]
    if isinstance(keys.get("data"), str):
        keys["data"] = problem.reads(keys["data"])
    return problem.instance(**keys)


def task_for(claim, built, horizon, seed=0, **options):
    """The task that a solver claiming this guarantee would be given on an instance."""
    setting = GUARANTEES[claim].setting(built, options)
    rng = np.random.default_rng(seed)
    return make_task(
        setting, claim, setting.instance.x0, rng, Tally(), horizon=horizon, expose=lambda **_: None
    )


def path(solver, claim, built, horizon, seed=0, **options):
    """The first points that a generator, or the built-in of that name, reports."""
    solve = ALGORITHMS[solver].solve if isinstance(solver, str) else solver
    points = solve(task_for(claim, built, horizon, seed, **options))
    return [x if isinstance(x, tuple) else np.array(x) for x in islice(points, horizon)]


def search_cells(solver, claim, effort=1, seed=0, options=(), **keys):
    """Of the claim, and then of those that it brings. `keys` and `options` are the algorithm's keys."""
    entry = {"use": solver, "claims": claim, **keys, **dict(options)}
    config = {"algorithms": [entry], "search": effort, "seed": seed}
    return [c for c in plan.make(config, Context(Path(), portable=False), "search").cells if c.effort]


def search_cell(*arguments, **keys):
    return search_cells(*arguments, **keys)[0]


def searched(*arguments, **keys):
    """The row of the search alone."""
    return run_search(search_cell(*arguments, **keys))


def saved(save, *arrays, **named):
    """The bytes that a function such as `np.save` writes."""
    stream = io.BytesIO()
    save(stream, *arrays, **named)
    return stream.getvalue()
