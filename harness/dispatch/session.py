"""`bench run` from plans to published folders."""

import os
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

from ...problems.errors import InputError
from ..appraisal.doubts import Doubt
from ..planning.plan import Plan
from ..store.folder import Describe, Folder
from ..store.manifest import look_around, manifest
from ..store.outcome import Outcome
from ..store.results import holds_a_whole_run
from ..store.sections import Effort
from .cache import Cache
from .dispatcher import Dispatcher, Progress, Work, conditions
from .engine import Engine, Lost, distribute
from .inputs import Inputs
from .pool import LocalEngine

Finish = Callable[[Path], None]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _engine(name: str, jobs: int, scheduler: str | None) -> Engine:
    if name == "local":
        return LocalEngine(jobs)
    from .cluster import DaskEngine

    return DaskEngine(jobs, scheduler)


def run(
    plans: Sequence[Plan],
    out: Path,
    *,
    jobs: int | None = None,
    engine: str = "local",
    scheduler: str | None = None,
    resume: bool = False,
    cache: bool = True,
    finish: Finish | None = None,
    progress: Progress = lambda *_: None,
) -> list[Outcome]:
    """`finish` is called in a worker on each folder of tables, just before that is published."""
    _require_distinct_names(plans)
    for plan in plans:
        if plan.settings.only is not None and holds_a_whole_run(out / plan.name):
            cause = "a run with --only would replace these whole results by a part; give it another --out"
            raise InputError(cause, out / plan.name)
    started = time.perf_counter()
    problems = {cell.problem.key: cell.problem for plan in plans for cell in plan.cells}
    dispatcher = Dispatcher(Inputs(problems.values(), Cache.configured() if cache else None))
    jobs = min(jobs or cores(), sum(len(plan.cells) for plan in plans))

    def meanwhile(stage: str, done: int, total: int) -> None:
        progress(stage, done, total)
        if (stage, done) == ("cells", 1):  # this process now has little to do but wait
            for plan in plans:
                look_around(plan)

    with ExitStack() as stack:
        folders = [stack.enter_context(Folder(out / plan.name, resume)) for plan in plans]
        every = [
            [Work(cell, plan.settings.timeout, folder.journal, dispatcher.key(cell)) for cell in plan.cells]
            for plan, folder in zip(plans, folders, strict=True)
        ]
        missing = [
            [each for each in work if not each.journal.has(each.key, conditions(each.timeout))]
            for work in every
        ]
        if any(missing):
            with closing(_engine(engine, jobs, scheduler)) as workers:
                dispatcher.run(workers, [each for work in missing for each in work], meanwhile)
        effort = Effort(engine=engine, jobs=jobs, seconds=round(time.perf_counter() - started, 3))
        written = [
            folder.write([each.key for each in work], _describer(plan, dispatcher, effort))
            for plan, folder, work in zip(plans, folders, every, strict=True)
        ]
        warnings = _finish(finish, [folder.partial for folder in folders], jobs, progress) if finish else {}
        for folder in folders:
            folder.publish()
    return [
        Outcome(
            plan,
            rows,
            folder.path,
            [Doubt(**doubt) for doubt in run.get("warnings", ())],
            len(plan.cells) - len(ran),
            warnings.get(folder.partial, ""),
        )
        for plan, (rows, run), folder, ran in zip(plans, written, folders, missing, strict=True)
    ]


def _describer(plan: Plan, dispatcher: Dispatcher, effort: Effort) -> Describe:
    return lambda finished, counts: manifest(plan, finished, counts, dispatcher.inputs.hashes, effort)


def _require_distinct_names(plans: Sequence[Plan]) -> None:
    seen: dict[str, Plan] = {}
    for plan in plans:
        if (first := seen.setdefault(plan.name.casefold(), plan)) is not plan:
            cause = f"it would share a results folder with {first.file}: both are named {plan.name!r}"
            raise InputError(f"{cause}. Give one another `name:`", plan.file)


def _finish(finish: Finish, folders: Sequence[Path], jobs: int, progress: Progress) -> dict[Path, str]:
    """A failure costs the plots and the page alone, and becomes a warning."""
    warnings = {}
    with closing(LocalEngine(min(jobs, len(folders)))) as pool:
        largest_first = sorted(folders, key=lambda folder: -(folder / "traces.csv").stat().st_size)
        results = distribute(
            pool,
            [[each] for each in largest_first],
            lambda chunk: pool.submit(partial(_each, finish), chunk, 1e6),
        )
        for done, (folder, result) in enumerate(results, 1):
            if isinstance(result, Lost):
                warnings[folder] = f"the plots and the report could not be finished: {result}"
            progress("reports", done, len(folders))
    return warnings


def _each(finish: Finish, folders: Sequence[Path]) -> list[None]:
    return [finish(folder) for folder in folders]
