"""What runs in a worker: preparing problems, judging cells, and searching."""

import contextlib
import copy
import os
import sys
import time
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Generic

from ...problems import limits
from ...problems.errors import InputError
from ...problems.instance import Instance
from ...problems.optimum import Optimum
from ...problems.problem import PROBLEMS
from ..judging import instances
from ..judging.claims import run_cells
from ..judging.lanes import stackable
from ..judging.runs import failure
from ..judging.verdict import Verdict
from ..planning.cell import Cell, ProblemSpec
from ..processes.parcels import Parcel
from ..store.journal import Finished
from ..store.tables import trace_lines
from .engine import Item
from .sources import provide


@dataclass(frozen=True)
class Prepared:
    """A problem that has been built and certified once, for all the cells that need it."""

    certificate: Optimum
    interval: tuple[float, float]
    notes: Mapping[str, object]
    dimension: int
    components: int
    tiny: bool  # so quick that its cells go to a worker together
    packed: Parcel | None  # the instance; where None, a worker builds it again around the certificate
    seconds: float  # that building and certifying took


@dataclass(frozen=True)
class Job(Generic[Item]):
    items: Sequence[Item]  # problems to prepare, or cells to judge
    limits: Mapping[str, float]
    data: Mapping[str, object]  # by problem key
    prepared: Mapping[str, Prepared] = field(default_factory=dict)
    files: Mapping[str, bytes] = field(default_factory=dict)


@contextlib.contextmanager
def _conditions(job: Job[Item]) -> Iterator[None]:
    """The job's files and limits. On Linux, a solver that allocates without end meets a MemoryError."""
    provide(job.files)
    if sys.platform == "linux":
        import resource

        hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
        used = int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize()
        wanted = int(min(used + max(job.limits["memory"], 2e8), 2**62))
        resource.setrlimit(
            resource.RLIMIT_DATA, (wanted if hard == resource.RLIM_INFINITY else min(wanted, hard), hard)
        )
    try:
        with limits.raised(job.limits), contextlib.chdir("."), warnings.catch_warnings():
            yield
    finally:  # what a solver did to the process must not reach the next cell
        for descriptor, name in enumerate(("stdout", "stderr"), 1):
            if getattr(sys, name).closed:
                setattr(sys, name, os.fdopen(descriptor, "w", closefd=False))
            getattr(sys, name).flush()


def prepare(job: Job[ProblemSpec]) -> list[Prepared | InputError | Verdict]:
    with _conditions(job):
        return [_prepared(spec, job.data.get(spec.key)) for spec in job.items]


def _prepared(spec: ProblemSpec, data: object) -> Prepared | InputError | Verdict:
    started, builtin = time.perf_counter(), spec.use in PROBLEMS.builtin()
    try:  # the job's other problems share the data, and a user's builder may write into it
        instance = instances.build(spec, data if builtin else copy.deepcopy(data))
        packed = Parcel.of(instance) if builtin else None
        sizes = instance.x0.size, instance.objective.components
        known = instance.optimum, instance.interval, instance.notes
        return Prepared(*known, *sizes, stackable(instance), packed, time.perf_counter() - started)
    except InputError as error:
        return error
    except (Exception, SystemExit) as error:
        verdict = failure(error)
        return replace(verdict, reason=f"building the problem: {verdict.reason}")


def _instance(spec: ProblemSpec, job: Job[Cell]) -> Instance:
    prepared = job.prepared[spec.key]
    if prepared.packed is not None:
        return prepared.packed.unpacked()
    return instances.build(spec, job.data.get(spec.key), prepared.certificate)


def search(job: Job[Cell]) -> list[Finished]:
    from ..search.cell import run_search

    (cell,), started = job.items, time.perf_counter()
    with _conditions(job):
        row = run_search(cell)
    return [Finished([row], trace_lines(row), {}, time.perf_counter() - started).light()]


def judge(job: Job[Cell]) -> list[Finished]:
    started = time.perf_counter()
    cells = job.items
    with _conditions(job):
        results = run_cells([(cell, _instance(cell.problem, job)) for cell in cells])
    seconds = (time.perf_counter() - started) / len(cells)
    return [
        Finished(
            rows, "".join(map(trace_lines, rows)), dict(job.prepared[cell.problem.key].notes), seconds
        ).light()
        for cell, rows in zip(cells, results, strict=True)
    ]
