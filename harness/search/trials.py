"""Running the solver on one drawn instance, and scoring the run."""

from __future__ import annotations

from collections import Counter
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from random import Random

import numpy as np

from ...problems.arrays import EPS
from ...problems.data import Array
from ...problems.errors import InputError
from ..guarantees.added.krylov_terms import LeastSquares
from ..judging.claims import Contender
from ..judging.grids import horizons
from ..judging.judge import Terms, bound_at
from ..judging.nearness import Nearness
from ..judging.runs import HorizonRun, RunGroup, failure
from ..judging.tasks import Runaway
from ..judging.verdict import Verdict
from ..planning.cell import Cell
from ..vocabulary.guarantee import Guarantee
from ..vocabulary.measures import Block, value_noise
from ..vocabulary.setting import Setting
from .families import admitted
from .families.family import Entry, Family
from .genes import Draw, Gene, Mood, Values

CAUTION = 10.0  # an instance is proposed once the measure passes the bound by this many noise floors
FAR = 0.01  # of the problem's size: a point this far outside is plainly infeasible
PATIENCE = 2000  # oracle calls an iteration, past which a solver is taken to hang
CONDITIONING = 2e-3  # the most κ·ε: beyond it, rounding rewrites the flat directions of f
LONG = 1000  # iterations, in fewer of which rounded coefficients do little harm
UNSTABLE = 1e12  # a growth of the bound, under its allowance for rounded coefficients, that means divergence
THROW = 100.0  # a factor by which the gap does not grow in one step, short of a breakdown
PLUNGE = 1e-4  # a factor by which the gap does not fall in one step, short of finite termination
BREAKDOWN = 100.0  # times √ε: the share of the range of f at which a recurrence may break down


@dataclass(frozen=True, eq=False)
class Trial:
    family: Family
    genes: dict[str, Gene]
    values: Values
    entry: Entry
    length: int
    ratios: Array = field(default_factory=lambda: np.zeros(1))  # by k; infinite at a bad point
    excursion: float = 0.0  # of a bad point from the domain, for the problem's size, up to `FAR`
    converged: bool = False  # a recurrence that may break down was seen at the minimum
    refusal: Verdict | None = None  # the solver declined, or raised
    setting: Setting | None = None  # None where the instance is outside the theorem

    @property
    def peak(self) -> float:
        return float(self.ratios.max())

    def outdoes(self, other: Trial | None) -> bool:
        """Of two with a bad point, the plainer fault wins, and then the shorter entry."""
        if other is None or np.isfinite(min(self.peak, other.peak)):
            return other is None or self.peak > other.peak * (1 + 1e-9)
        return (self.excursion, -len(str(self.entry))) > (other.excursion, -len(str(other.entry)))


class _Forgiving(Nearness):
    """For a recurrence that may break down: only a finite measure counts, and only well above the minimum."""

    def __init__(self, guarantee: Guarantee, setting: Setting, iterations: int, terms: Terms) -> None:
        super().__init__(guarantee, setting, iterations, terms, CAUTION)
        self.gaps = np.full(iterations + 1, np.inf)
        self.gaps[0] = setting.constants.initial_gap
        self.converged = False  # known once the ratios are

    def absorb(self, block: Block) -> None:
        instance, k = self.setting.instance, block.k[:, 0].astype(int)
        with np.errstate(all="ignore"):
            super().absorb(block)
            self.gaps[k] = np.fmin(self.gaps[k], block.total(instance).min(axis=1) - instance.optimum.high)

    def ratios(self) -> Array:
        instance, c, one = self.setting.instance, self.setting.constants, np.ones((1, 1))
        rounding = value_noise(self.setting)(Block(one, instance.x0, one, self.eps)).item()
        span = getattr(c, "variation", c.initial_gap)
        spent = self.gaps <= BREAKDOWN * (np.sqrt(self.eps) * span + rounding)
        ratios, earlier = super().ratios(), np.logical_or.accumulate(spent)
        if self.broken is not None and (earlier[self.broken[0]] or "not finite" in self.broken[1]):
            ratios[self.broken[0] :] = 0
        # Dividing by a residual that is all noise throws a point far at once. An instability builds up.
        thrown = earlier[:-1] & (self.gaps[1:] > THROW * np.maximum(self.gaps[:-1], rounding))
        # A plunge to the minimum is finite termination, after which exact arithmetic would divide by zero.
        plunged = spent[1:] & (self.gaps[:-1] > THROW * rounding) & (self.gaps[1:] < PLUNGE * self.gaps[:-1])
        plunged &= np.isfinite(self.gaps[:-1])
        ratios[1:][np.logical_or.accumulate(thrown | plunged) | spent[0]] = 0
        if LeastSquares in self.guarantee.needs:  # even the textbook's CGLS and LSQR leave the minimum again
            ratios[earlier] = 0
        self.converged = bool(spent.any())
        return np.where(spent | (earlier & (ratios <= 1)), 0.0, ratios)


def _unstable(guarantee: Guarantee, setting: Setting, length: int) -> bool:
    """Whether the method itself may diverge within this run, if its coefficients are stored as float32."""
    if guarantee.leeway is None or guarantee.bound is None:
        return False
    k = np.geomspace(1, length, 30).round()[:, None]
    bound = bound_at(guarantee, k, setting.constants)
    return bool(np.max(bound * guarantee.leeway(k, setting.constants)) > UNSTABLE * bound.max())


class Bench:
    """Runs one solver against one guarantee, and learns its style and its precision on the way."""

    def __init__(self, contender: Contender, guarantee: Guarantee, cell: Cell, seeds: int) -> None:
        self.contender, self.guarantee, self.seeds = contender, guarantee, seeds
        # The seeds that confirm a bound in expectation must be fresh. Any other run must repeat exactly.
        self.entropy, self.seed = (
            each + 2**40 * guarantee.in_expectation for each in (cell.entropy, cell.seed)
        )
        self.rng = Random(cell.entropy)
        self.runs, self.returns_final = 0, False
        self._precisions = Counter({EPS: 1})

    @property
    def eps(self) -> float:
        """The coarsest precision of a fifth of the runs. On round numbers, one run can mislead either way."""
        total = self._precisions.total()
        return max(eps for eps, count in self._precisions.items() if 5 * count >= total)

    @property
    def last_only(self) -> bool:
        """Whether a run is judged at its last iteration alone."""
        return self.returns_final or self.guarantee.horizon_dependent

    def run(self, family: Family, given: Values, length: int, mood: Mood = "plain", seeds: int = 0) -> Trial:
        draw = Draw(given, length, self.rng, mood)
        try:
            entry = family.make(draw)
        except InputError:
            return Trial(family, draw.genes, draw.values, {}, length)
        trial = Trial(family, draw.genes, draw.values, entry, length)
        setting = admitted(self.guarantee, self.contender.spec.options, entry, length)
        if setting is None:
            return trial
        if not setting.size and hasattr(setting.constants, "beta"):  # rounding would have no scale
            return trial
        if np.max(getattr(setting.constants, "kappa", 1.0)) * self.eps > CONDITIONING:
            return trial
        if length > LONG and _unstable(self.guarantee, setting, length):
            return trial
        trial = self._scored(replace(trial, setting=setting), setting, seeds or self.seeds)
        blind = self.returns_final and self.guarantee.breaks_down and trial.peak > 1
        return replace(trial, ratios=np.zeros(1)) if blind and self._ended_sooner(trial) else trial

    def resampled(self, trial: Trial, seeds: int, sample: int) -> Trial:
        """The same instance on other seeds. Samples with different numbers are independent."""
        assert trial.setting is not None
        return self._scored(trial, trial.setting, seeds, sample)

    def group(self, setting: Setting, length: int, seeds: int | None, sample: int = 0) -> RunGroup:
        """For one more run."""
        self.runs += 1
        entropy, seed = (each + 2**41 * sample for each in (self.entropy, self.seed))
        group = RunGroup(setting, self.guarantee.id, length, seeds, entropy, outside=self.contender.outside)
        return replace(group, seed=seed, patience=PATIENCE * (length + 5))

    def _scored(self, trial: Trial, setting: Setting, seeds: int, sample: int = 0) -> Trial:
        guarantee, contender, length = self.guarantee, self.contender, trial.length
        arguments, fragile = (guarantee, setting, length, contender.terms), guarantee.breaks_down
        judge = _Forgiving(*arguments) if fragile else Nearness(*arguments, CAUTION)
        judge.eps, refusal = self.eps, None
        count = (1 if trial.entry.get("noise") == 0 else seeds) if guarantee.in_expectation else None
        group = self.group(setting, length, count, sample)
        try:
            # A breakdown ends the run where it happens, since a solver may hide it behind its best point.
            with np.errstate(all="raise", over="ignore") if fragile else nullcontext():
                style = HorizonRun(group, length, [judge]).execute(contender.solve, contender.batch, 0)
            self.returns_final |= style == "final"
            if style == "silent":  # the start stands in for its points, and the judge accuses nobody of those
                return replace(trial, refusal=Verdict("skipped", "the solver reported no point"))
        except Runaway as calls:
            refusal = Verdict("skipped", f"the solver made more than {calls}")
        except (Exception, SystemExit) as error:
            broke_down = fragile and isinstance(error, ArithmeticError | np.linalg.LinAlgError)
            refusal = None if broke_down else failure(error)
        self._precisions[judge.seen] += 1
        ratios, converged = judge.ratios(), isinstance(judge, _Forgiving) and judge.converged
        return replace(
            trial, ratios=ratios, excursion=min(judge.excursion, FAR), converged=converged, refusal=refusal
        )

    def _ended_sooner(self, trial: Trial) -> bool:
        """Whether a solver that shows only its final point had converged before the end of this run."""
        assert trial.setting is not None
        shorter = {*range(1, min(trial.length, 30)), *horizons(trial.length)[:-1]}
        return any(
            self._scored(replace(trial, length=k), trial.setting, self.seeds).converged for k in shorter
        )
