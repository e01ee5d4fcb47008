"""Helpers that several test modules share."""

from itertools import islice

import numpy as np

from ratebench.algorithms.algorithm import ALGORITHMS
from ratebench.harness.running.tasks import Tally, make_task
from ratebench.harness.theory.guarantee import GUARANTEES
from ratebench.harness.theory.setting import Setting
from ratebench.problems.problem import PROBLEMS


def instance(name, **keys):
    """A registered problem's instance. `data` is a path, and a `domain` is written {"use": name, ...}."""
    problem = PROBLEMS[name]
    if isinstance(keys.get("data"), str):
        keys["data"] = problem.reads(keys["data"])
    return problem.instance(**keys)


def task_for(claim, built, horizon, seed=0, **options):
    """The task that a solver claiming this guarantee would be given on an instance."""
    guarantee = GUARANTEES[claim]
    defaults = {name: default for name, (_, default) in guarantee.options.items()}
    setting = Setting.establish(built, guarantee.needs, defaults | options)
    rng = np.random.default_rng(seed)
    return make_task(
        setting, claim, setting.instance.x0, rng, Tally(), horizon=horizon, expose=lambda **_: None
    )


def path(solver, claim, built, horizon, seed=0, **options):
    """The first points that a generator, or the built-in of that name, reports."""
    solve = ALGORITHMS[solver].solve if isinstance(solver, str) else solver
    points = solve(task_for(claim, built, horizon, seed, **options))
    return [x if isinstance(x, tuple) else np.array(x) for x in islice(points, horizon)]
