"""`bench run` from plans to published folders."""

import os
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...problems.errors import InputError
from ..planning.plan import Plan
from ..running.verdict import Verdict
from ..store.folder import Folder
from ..store.manifest import manifest
from ..store.results import holds_a_whole_run
from .engine import Engine, Lost, distribute
from .pool import LocalEngine
from .runner import Progress, Runner, Work, conditions


@dataclass(frozen=True)
class Outcome:
    plan: Plan
    rows: list[Verdict]
    folder: Path
    reused: int  # cells taken from an earlier run
    warning: str = ""

    @property
    def judged(self) -> bool:
        return any(row.at is not None for row in self.rows)

    def expected(self, row: Verdict) -> bool:
        """Whether this row is a violation that its algorithm's entry asks for."""
        return (
            row.status == "violated" and self.plan.owners[row.algorithm, row.guarantee].expect == "violated"
        )

    def unmet(self) -> list[str]:
        """The entries with `expect: violated` for which no violation showed."""
        met = {
            id(self.plan.owners[row.algorithm, row.guarantee])
            for row in self.rows
            if row.status == "violated"
        }
        ran = {id(cell.algorithm): cell.algorithm for cell in self.plan.cells}
        return [spec.label for key, spec in ran.items() if spec.expect == "violated" and key not in met]


def exit_status(outcomes: Sequence[Outcome], strict: bool, regressed: bool = False) -> int:
    failing = [
        row for each in outcomes for row in each.rows if row.status == "violated" and not each.expected(row)
    ]
    if failing or regressed or any(each.unmet() for each in outcomes):
        return 1
    statuses = {row.status for each in outcomes for row in each.rows}
    idle = not any(each.judged for each in outcomes)
    return 3 if idle or "error" in statuses or (strict and "inconclusive" in statuses) else 0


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
    report: bool = True,
    progress: Progress = lambda *_: None,
) -> list[Outcome]:
    _require_distinct_names(plans)
    for plan in plans:
        if "only" in plan.settings and holds_a_whole_run(out / plan.name):
            cause = "a run with --only would replace these whole results by a part; give it another --out"
            raise InputError(cause, out / plan.name)
    started, runner = time.perf_counter(), Runner(plans)
    jobs = min(jobs or cores(), sum(len(plan.cells) for plan in plans))
    with ExitStack() as stack:
        folders = [stack.enter_context(Folder(out / plan.name, resume)) for plan in plans]
        every = [
            [Work(cell, plan.settings["timeout"], folder.journal, runner.key(cell)) for cell in plan.cells]
            for plan, folder in zip(plans, folders, strict=True)
        ]
        missing = [
            [each for each in work if not each.journal.has(each.key, conditions(each.timeout))]
            for work in every
        ]
        if any(missing):
            with closing(_engine(engine, jobs, scheduler)) as workers:
                runner.run(workers, [each for work in missing for each in work], progress)
        how = {"engine": engine, "jobs": jobs, "seconds": round(time.perf_counter() - started, 3)}
        rows = [
            folder.write([each.key for each in work], _describer(plan, runner, how))
            for plan, folder, work in zip(plans, folders, every, strict=True)
        ]
        warnings = _draw([folder.partial for folder in folders], jobs, progress) if report else {}
        for folder in folders:
            folder.publish()
    return [
        Outcome(plan, found, folder.path, len(plan.cells) - len(ran), warnings.get(folder.partial, ""))
        for plan, found, folder, ran in zip(plans, rows, folders, missing, strict=True)
    ]


def _describer(plan: Plan, runner: Runner, how: dict[str, Any]) -> Callable[..., dict[str, Any]]:
    return lambda finished, counts: manifest(plan, finished, counts, runner.hashes, how)


def _require_distinct_names(plans: Sequence[Plan]) -> None:
    seen: dict[str, Plan] = {}
    for plan in plans:
        if (first := seen.setdefault(plan.name.casefold(), plan)) is not plan:
            cause = f"it would share a results folder with {first.file}: both are named {plan.name!r}"
            raise InputError(f"{cause}. Give one another `name:`", plan.file)


def _draw(folders: Sequence[Path], jobs: int, progress: Progress) -> dict[Path, str]:
    """The plots and the page of each folder. A failure costs those alone, and becomes a warning."""
    warnings = {}
    with closing(LocalEngine(min(jobs, len(folders)))) as pool:
        largest_first = sorted(folders, key=lambda folder: -(folder / "traces.csv").stat().st_size)
        results = distribute(
            pool, [[each] for each in largest_first], lambda chunk: pool.submit(_drawn, chunk[0], 1e6)
        )
        for done, (folder, result) in enumerate(results, 1):
            if isinstance(result, Lost):
                warnings[folder] = f"the plots and the report could not be finished: {result}"
            progress("reports", done, len(folders))
    return warnings


def _drawn(folder: Path) -> list[None]:
    from ..store.results import load
    from ..views.figures import write_plots
    from ..views.report import write_report

    results = load(folder)
    write_plots(results)
    write_report(results)
    return [None]
