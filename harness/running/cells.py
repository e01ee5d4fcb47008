"""Running cells. The verdicts depend on the cell alone, whatever else is run with it."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...algorithms.algorithm import ALGORITHMS
from ...problems.instance import Instance
from ..planning.cell import Cell
from ..planning.references import resolve
from ..theory.guarantee import GUARANTEES, Guarantee
from ..theory.setting import Setting
from .judge import Judge
from .lanes import lane_key
from .mean_judge import MeanJudge
from .path_judge import PathJudge
from .runs import Run, Trial, execute_lanes, failure
from .statistics import FALSE_ALARM
from .verdict import Verdict

CHEAP = 10_000  # dimensions times iterations, up to which more seeds cannot run a cell out of time


class Hearing:
    """One cell, with its hypotheses checked and its judges ready."""

    def __init__(self, cell: Cell, instance: Instance) -> None:
        self.cell, self.instance = cell, instance
        self.algorithm = resolve(ALGORITHMS, cell.algorithm.use)
        self.solve = partial(self.algorithm.solve, **cell.algorithm.arguments)
        self.guarantees = [resolve(GUARANTEES, claim) for claim in cell.guarantees]
        rates = (resolve(GUARANTEES, claim) for claim in (*cell.algorithm.claims, *self.algorithm.claims))
        self.main = next((guarantee for guarantee in rates if guarantee.kind != "lower"), None)
        self.settings: dict[Hashable, Setting] = {}
        self.trials: dict[Hashable, Trial] = {}
        self.outcomes = [self._open(guarantee) for guarantee in self.guarantees]

    def _setting(self, guarantee: Guarantee) -> Setting:
        key = tuple(guarantee.needs)
        if key not in self.settings:
            self.settings[key] = guarantee.setting(self.instance, self.cell.algorithm.options)
        return self.settings[key]

    def _open(self, guarantee: Guarantee) -> Verdict | tuple[Trial, Judge]:
        cell = self.cell
        try:
            setting = self._setting(guarantee)
            # A lower bound watches the method run as its own theorem would have it.
            host = self.main if guarantee.kind == "lower" and self.main else guarantee
            granted = self._setting(host)
            arguments = (guarantee, setting, cell.iterations, cell.algorithm.slack)
            if guarantee.in_expectation:
                judge = MeanJudge(
                    *arguments, level=FALSE_ALARM / sum(g.in_expectation for g in self.guarantees)
                )
            else:
                judge = PathJudge(*arguments)
        except Exception as error:
            return failure(error)
        seeds = (cell.repeats or guarantee.repeats) if guarantee.in_expectation else None
        cheap = self.instance.x0.size * cell.iterations <= CHEAP
        extendable = guarantee.in_expectation and cell.repeats is None and cheap
        trial = Trial(
            granted, host.id, cell.iterations, seeds, cell.entropy, extendable, not self.algorithm.builtin
        )
        trial = self.trials.setdefault((id(granted), seeds), trial)
        trial.judges.append(judge)
        return trial, judge

    @property
    def takes_lanes(self) -> bool:
        randomised = any(resolve(GUARANTEES, claim).in_expectation for claim in self.algorithm.claims)
        return self.algorithm.builtin and self.algorithm.batch and not randomised

    def verdicts(self) -> list[Verdict]:
        low, high = self.instance.interval
        rows = []
        for guarantee, outcome in zip(self.guarantees, self.outcomes, strict=True):
            verdict = outcome if isinstance(outcome, Verdict) else _close(*outcome)
            if not (self.cell.algorithm.incidental(guarantee.kind) and verdict.status == "skipped"):
                verdict.optimum_low, verdict.optimum_high, verdict.dimension = (
                    low,
                    high,
                    self.instance.x0.size,
                )
                rows.append(labelled(verdict, self.cell, guarantee.id))
        return rows


def labelled(verdict: Verdict, cell: Cell, guarantee: str) -> Verdict:
    names = {"problem": cell.problem.label, "algorithm": cell.algorithm.label, "guarantee": guarantee}
    return replace(verdict, **names, iterations=cell.iterations)


def _close(trial: Trial, judge: Judge) -> Verdict:
    verdict = judge.verdict()
    if trial.failure is not None:
        if verdict.status != "violated":
            return trial.failure
        verdict.reason += f"; the run then ended early: {trial.failure.reason}"
        verdict.log = trial.failure.log
    elif trial.silent and trial.outside and not (len(trial.calls) > 1 and trial.setting.starts_optimal()):
        advice = "yield each one, call task.report(x), or return the last"
        if len(trial.calls) > 1:
            advice += ". If it stopped at the start on an absolute tolerance, set that to 0"
        return Verdict("error", f"the solver reported no point: {advice}")
    elif judge.guarantee.exposed and verdict.at is None:
        return Verdict("skipped", f"the solver does not expose {', '.join(judge.guarantee.exposed)}")
    verdict.calls, verdict.constants = trial.calls, _described(judge.setting)
    return verdict


def _described(setting: Setting) -> dict[str, Any]:
    """The constants behind a bound, short enough to store."""
    numbers = {name: np.asarray(value) for name, value in vars(setting.constants).items() if name != "n"}
    rounded = np.vectorize(lambda value: float(f"{value:.9g}"), otypes=[float])
    described: dict[str, Any] = {
        name: rounded(value).tolist() if value.ndim else float(f"{value:.9g}")
        for name, value in numbers.items()
        if value.dtype.kind in "fiu" and value.size <= 4 and np.isfinite(value).all()
    }
    if components := setting.instance.objective.components:
        described["components"] = components
    if setting.norm != "l2":
        described["norm"] = setting.norm
    if "enclosed" in setting.instance.notes:
        described["enclosed"] = setting.instance.notes["enclosed"]
    return described


def run_cells(work: Sequence[tuple[Cell, Instance]]) -> list[list[Verdict]]:
    """The verdicts of each cell."""
    with np.errstate(all="ignore"):  # an overflow shows as a point that is not finite
        hearings = [Hearing(cell, instance) for cell, instance in work]
        batches: dict[Hashable, tuple[Hearing, list[Run]]] = {}
        for hearing in hearings:
            for trial in hearing.trials.values():
                key = lane_key(trial.setting) if hearing.takes_lanes and trial.seeds is None else None
                if key is None:
                    trial.execute(hearing.solve, hearing.algorithm.batch or hearing.cell.algorithm.batch)
                else:
                    shared = (key, id(hearing.cell.algorithm), trial.theorem, trial.iterations)
                    batches.setdefault(shared, (hearing, []))[1].extend(trial.runs())
        for hearing, runs in batches.values():
            if len(runs) == 1:
                runs[0].trial.execute(hearing.solve, batch=False)
                continue
            try:
                execute_lanes(hearing.solve, runs)
            except Exception as error:
                for run in runs:
                    run.trial.failure = failure(error)
        return [hearing.verdicts() for hearing in hearings]
