"""The harness's own time and memory."""

from pathlib import Path

from ratebench.harness import check
from ratebench.harness.planning import plan
from ratebench.harness.planning.entries import Context

LASSO = {"use": "lasso", "m": 200, "n": 500, "lam": 0.1}


def time_a_suite():
    check("fista")


def time_a_dense_lasso():
    check("fista", "fista", problems=[LASSO], iterations=2000)


def time_256_seeds():
    check("sgd-strong", problems=[{"use": "svm", "m": 500, "n": 30}], iterations=500)


def time_planning_a_thousand_cells():
    config = {"problems": [{"use": "huber", "radius": list(range(1, 501))}], "algorithms": ["gd", "agd"]}
    plan.make(config, Context(Path()), "sweep")


def peakmem_a_long_run():
    check("gd", "gd", problems=["huber"], iterations=100_000)


def peakmem_a_dense_lasso():
    check("fista", "fista", problems=[LASSO], iterations=2000)
