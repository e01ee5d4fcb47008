"""The search alone, against the catalogue in tests/faults and the built-in methods.

    PYTHONPATH=tests python -m detection.catalogue correct --effort 100 --seeds 0 1 2 3 4
    PYTHONPATH=tests python -m detection.catalogue faulty

`correct` lists every accusation, and `faulty` every miss. Faults are searched without their suite, so that
nothing that was tuned on them helps. With --log, a run that is cut short goes on where it stopped.
"""

import argparse
import json
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path

import faults
from support import search_cells

from ratebench.algorithms.algorithm import ALGORITHMS
from ratebench.harness.planning.references import resolve
from ratebench.harness.search.cell import run_search
from ratebench.harness.vocabulary.guarantee import GUARANTEES


@cache
def subjects(sort):
    """By name: the solver, its claim and the keys of its entry."""
    if sort == "faulty":
        return {e.name: (e.solver, e.claim, e.keywords) for e in faults.entries("fault")}
    builtin = {name: each for name, each in ALGORITHMS.builtin().items() if not name.endswith("-printed")}
    found = {name: (name, each.claims[0], {}) for name, each in sorted(builtin.items())}
    for name, (_, claim, _) in list(found.items()):
        found |= {f"{name} on {other}": (name, other, {}) for other in GUARANTEES[claim].also}
    return found | {e.name: (e.solver, e.claim, e.keywords) for e in faults.entries("variant")}


def refuted(cells):
    """With no suite: the first violation of a claim or of one that it brings, or else the claim's row."""
    rows = []
    for cell in cells:
        bare = replace(resolve(GUARANTEES, cell.guarantees[0]), suite=())
        rows.append(run_search(replace(cell, guarantees=(bare,))))
        if rows[-1].status == "violated":
            return rows[-1]
    return rows[0]


def outcome(job):
    sort, name, effort, seed = job
    solver, claim, keys = subjects(sort)[name]
    cells = search_cells(solver, claim, effort, seed, **keys)
    row = refuted(cells) if sort == "faulty" else run_search(cells[0])
    return [*job, row.status, row.ratio, row.reason]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sort", choices=["correct", "faulty"])
    parser.add_argument("--effort", type=float, default=1.0)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    parser.add_argument("--only", nargs="+", default=[""], help="names that start with one of these")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--log", type=Path)
    given = parser.parse_args()
    names = [name for name in subjects(given.sort) if name.startswith(tuple(given.only))]
    jobs = [(given.sort, name, given.effort, seed) for seed in given.seeds for name in names]
    lines = given.log.read_text().splitlines() if given.log and given.log.exists() else []
    done = {tuple(row[:4]): row for row in map(json.loads, lines)}
    with ProcessPoolExecutor(given.jobs) as pool:
        fresh, counts = pool.map(outcome, [job for job in jobs if job not in done]), Counter()
        for job in jobs:
            row = done.get(job) or next(fresh)
            if given.log and job not in done:
                with given.log.open("a") as file:
                    print(json.dumps(row), file=file)
            counts[row[4]] += 1
            if row[4] != ("holds" if given.sort == "correct" else "violated"):
                print(f"{job[1]}, seed {job[3]}: {row[4]}, {row[6]}", flush=True)
    print(dict(counts))
