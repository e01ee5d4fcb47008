"""The cell of a search: rounds of climbing, and then the ordinary judge on what they propose."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from math import ceil
from pathlib import Path

import numpy as np

from ...problems.errors import InputError
from ..judging.claims import Contender, labelled, run_cells
from ..judging.instances import build
from ..judging.replay import replay
from ..judging.runs import RunGroup, failure, running_solvers
from ..judging.statistics import FALSE_ALARM
from ..judging.verdict import FOUND_ON, Verdict
from ..planning import entries
from ..planning.cell import SEARCH, Cell
from ..planning.references import resolve
from ..vocabulary.guarantee import GUARANTEES
from .climbing import Climb
from .extremes import Extremes
from .families import budget, covering
from .fixed_steps import FixedSteps, Programs
from .shrinking import shrunk, still_violated
from .sketch import sketch
from .stalls import prolong
from .trials import Bench, Trial
from .words import described

SHORT = 50  # iterations that a user asks for, up to which every run has them all
SHORTCUTS = 0.25  # of a round, below which swarms and programs would cost more than all the rest
SUSPECTS = 3  # of a bound in expectation, that are tried again with more seeds
DECISIVE = 1.5  # times its bound: a mean above this ends the search
LEVELS = (1.0, 0.7, 0.3, 0.05)  # the nearest approaches below these are shown, if the first cannot be settled
LIKELY, RETRIAL = 1.1, 16  # a mean this far past its bound, and still open, gets so many times the seeds
COSTLIEST = 128  # that may cost as much as so many problems of the suite, for each unit of effort
LONGER = (64, 8, 1)  # every round whose number is a multiple of one of these has a long run that much longer


class Search:
    def __init__(self, cell: Cell) -> None:
        self.cell, self.guarantee = cell, resolve(GUARANTEES, cell.guarantees[0])
        self.budget = budget(self.guarantee, cell.algorithm.options)
        if self.budget.short < cell.iterations <= SHORT:
            self.budget = replace(self.budget, short=cell.iterations)
        contender = Contender(cell.algorithm)
        seeds = self.budget.seeds * (4 if contender.batch else 1)
        self.bench = Bench(contender, self.guarantee, cell, seeds)
        self.families = covering(self.guarantee, cell.algorithm.options)
        self.suspects: list[Trial] = []
        self.nearest: dict[float, Trial] = {}  # by level
        self.exact: Trial | None = None  # the worst function of any dimension that was found
        self.raised: Trial | None = None
        self.refusal: Verdict | None = None
        self.accused = 0  # instances that were put to the judge as counterexamples
        self.extremes, self.programs = Extremes(self.bench), Programs(self.bench)

    def row(self) -> Verdict:
        if not self.families:
            return Verdict("skipped", "no family of the search meets these hypotheses")
        rounds = ceil(self.cell.effort)
        for number in range(1, rounds + 1):
            self._keep(self._round(number, self.cell.effort / rounds))
            self.suspects = [trial for trial in map(self._steadied, self.suspects) if trial.peak > 1]
            peak = max((trial.peak for trial in (*self.suspects, self.exact) if trial), default=0.0)
            last = number == rounds or not self.nearest
            decisive = peak > (DECISIVE if self.guarantee.in_expectation else 1.0)
            if (last or decisive) and (verdict := self._confirmed()):
                return verdict
            if last:
                break
        return self._unrefuted()

    def _round(self, number: int, share: float) -> Climb:
        longest = self.budget.long * self.guarantee.iterations * next(m for m in LONGER if not number % m)
        longest = self.cell.iterations or max(round(share * longest), self.budget.short)
        climb = Climb(self.bench, self.families, self.budget, longest)
        fixed = FixedSteps(climb)
        climb.short_runs(share)
        if share >= SHORTCUTS:
            fixed.short_runs(share)
        if climb.suspect:
            climb.climb(self.budget.runs // 2, greedy=True)
        fixed.exact(self.programs)
        if not climb.suspect:
            climb.wide_runs(ceil(share * self.budget.wide * len(self.families)), number - 1)
        if not climb.suspect:
            climb.own_long_runs(longest)
        if not climb.suspect:
            further = round(share * self.budget.continued * self.guarantee.iterations)
            prolong(climb, self.cell.iterations or further)
        if not climb.suspect and fixed.faithful and longest > climb.short:
            fixed.long_run(longest, number - 1)
            longest //= 4  # what is left for the families that a swarm does not cover
        if not climb.suspect:
            climb.long_runs(longest, number - 1)
        return climb

    def _keep(self, climb: Climb) -> None:
        """Only the few trials that the verdict may need outlive their round."""
        if climb.exact is not None and climb.exact.outdoes(self.exact):
            self.exact = climb.exact
        ranked = sorted([*climb.trials, *filter(None, [climb.exact])], key=lambda trial: -trial.peak)
        if self.guarantee.in_expectation:
            again = [self._again(trial) for trial in ranked[:SUSPECTS] if trial.peak > 1]
        else:
            again = [climb.best] if climb.best else []
        suspects = (trial for trial in self.suspects + again if trial.peak > 1)
        self.suspects = sorted(suspects, key=lambda trial: -trial.peak)[:1]
        for trial in ranked:
            self.refusal = self.refusal or trial.refusal
            if trial.refusal is not None:
                self.raised = self.raised or (trial if self._shows_an_error(trial) else None)
            elif trial.length <= climb.short:
                for level in LEVELS:
                    held = self.nearest.get(level)
                    if trial.peak <= level and (held is None or trial.peak > held.peak * (1 + 1e-6)):
                        self.nearest[level] = trial

    def _again(self, trial: Trial) -> Trial:
        """With more seeds, since the best of many small samples flatters."""
        return self.bench.run(trial.family, trial.values, trial.length, seeds=5 * self.bench.seeds)

    def _steadied(self, trial: Trial) -> Trial:
        """Before it ends the search, a mean must recur in other samples at the same k.

        Where the bound rests on rare paths, nearly every sample of any size passes it at some k.
        """
        if not self.guarantee.in_expectation or not DECISIVE < trial.peak < np.inf:
            return trial
        samples = [self.bench.resampled(trial, 8 * self.bench.seeds, number) for number in range(1, 6)]
        return replace(trial, ratios=np.sort([sample.ratios for sample in samples], axis=0)[1])

    def _shows_an_error(self, trial: Trial) -> int:
        raised = trial.refusal is not None and trial.refusal.status == "error"
        raised &= not self.guarantee.breaks_down
        return trial.length * (raised and self.extremes.within(trial))

    def _counterexamples(self) -> Iterator[Trial]:
        """Each is proposed once, so that one that the judge turns down makes way for others."""
        suspects, self.suspects, seeds = self.suspects, [], self.bench.seeds
        for suspect in map(self._again, suspects):  # the solver's precision may be better known by now
            if suspect.peak > 1:
                self.bench.seeds = 5 * seeds
                simplest = shrunk(self.bench, suspect, still_violated(suspect))
                self.bench.seeds = seeds
                yield from dict.fromkeys((simplest, suspect))
        if self.exact is not None and self.exact.peak > 1:
            yield shrunk(self.bench, self.exact, still_violated(self.exact))
            self.exact = None

    def _confirmed(self) -> Verdict | None:
        for trial in self._counterexamples():
            verdict = self._judged(trial, "violated")
            if repeats := self._retrial(verdict, trial.length):
                verdict = self._judged(trial, "violated", repeats)
            if verdict.status == "violated":
                return self._sharpened(verdict, trial)
        return None

    def _retrial(self, verdict: Verdict, length: int) -> int:
        """The seeds for a second look at a mean that is likely past its bound; 0 where none is due."""
        if verdict.status != "inconclusive" or verdict.one_path or self.cell.repeats:
            return 0
        repeats, usual = RETRIAL * (verdict.repeats or 0), self.guarantee.repeats * self.guarantee.iterations
        affordable = repeats * length <= COSTLIEST * max(self.cell.effort, 1) * usual
        return repeats if affordable and (verdict.ratio or 0) > LIKELY else 0

    def _unrefuted(self) -> Verdict:
        if self.raised is not None:
            verdict = self._judged(shrunk(self.bench, self.raised, self._shows_an_error), "error")
            if verdict.status == "error":
                return verdict
        fallback = Verdict("skipped", "no instance of the search was judged")
        if self.refusal is not None:
            fallback.reason += f": {self.refusal.reason}"
        for trial in dict.fromkeys(self.nearest[level] for level in LEVELS if level in self.nearest):
            verdict = self._judged(trial, "holds")
            if verdict.status == "holds":
                return verdict
            if verdict.status in ("inconclusive", "skipped"):
                fallback = verdict
        return fallback

    def _sharpened(self, verdict: Verdict, shown: Trial) -> Verdict:
        """Few variables are easier to follow, so a worse function of many gives the row only its ratio."""
        exact = self.exact
        if exact is None or exact.family is shown.family or exact.peak <= 1.03 * (verdict.ratio or 0):
            return verdict
        worst = self._judged(exact, "violated")
        if worst.status == "violated":
            aside = f"; its worst function reaches {worst.ratio:.4g} times the bound, at k = {worst.at}"
            verdict.ratio, verdict.reason = worst.ratio, verdict.reason.replace(FOUND_ON, aside + FOUND_ON)
        return verdict

    def _judged(self, trial: Trial, wanted: str, repeats: int | None = None) -> Verdict:
        """The instance as an ordinary entry: validated, built afresh, and judged as any other.

        The nth accusation has 1/(n(n + 1)) of the false alarms, and these shares sum to 1.
        """
        length, repeats, false_alarm = trial.length, repeats or self.cell.repeats, FALSE_ALARM
        if wanted == "violated":
            self.accused += 1
            false_alarm /= self.accused * (self.accused + 1)
        if wanted == "holds" and self.guarantee.breaks_down:
            length = int(np.flatnonzero(trial.ratios).max(initial=1))
        if wanted == "holds" and self.guarantee.in_expectation:
            repeats = repeats or self.guarantee.repeats  # and no more, where they leave it open
        context = entries.Context(Path(), seed=self.cell.seed, portable=False)
        try:
            (spec,) = entries.problems({**trial.entry, "label": SEARCH.label}, context, length)
            instance = build(spec, None)
        except InputError as error:
            return Verdict("skipped", str(error))
        cell = replace(self.cell, problem=spec, iterations=length, repeats=repeats, effort=0.0)
        (rows,) = run_cells([(cell, instance)], false_alarm)
        verdict, drawn = rows[0], None
        if verdict.status == "violated":
            setting = self.guarantee.setting(instance, cell.algorithm.options)
            contender = self.bench.contender
            group = RunGroup(setting, self.guarantee.id, length, verdict.repeats, cell.entropy)
            group.outside, group.seed = contender.outside, cell.seed
            path = replay(contender.solve, group, length, contender.batch)
            drawn = sketch(setting.instance, path) if path else None
        verdict.found = {
            "entry": dict(trial.entry),
            "words": described(trial.entry, instance),
            "runs": self.bench.runs,
            "repeats": repeats,
            "ratio": verdict.ratio if verdict.ratio != np.inf else None,
            "sketch": drawn,
        }
        name = entries.entry_name(trial.entry)
        name = name if len(name) <= 300 else f"{name[:300]}…"
        if wanted == "holds":
            account = f"no counterexample in {self.bench.runs} runs; the nearest approach is on {name}"
            verdict.reason = "; ".join(filter(None, [verdict.reason, account]))
        else:
            verdict.reason += FOUND_ON + name
        return verdict


def run_search(cell: Cell) -> Verdict:
    """A pure function of the cell, as running any other is."""
    guarantee = resolve(GUARANTEES, cell.guarantees[0])
    with running_solvers(), warnings.catch_warnings(action="ignore"):
        try:
            verdict = Search(cell).row()
        except Exception as error:  # a user's own hypothesis or bound may raise
            verdict = failure(error)
    return replace(labelled(verdict, cell, guarantee.id), iterations=verdict.iterations)
