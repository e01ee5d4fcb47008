"""One execution of a solver, and the guarantees that are judged on it."""

import multiprocessing
import random
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from ...algorithms.task import NotGranted, Task
from ...problems.data import Array
from ...problems.errors import Skip
from ..foreign.command import ProgramError
from ..vocabulary.measures import Block
from ..vocabulary.setting import Setting
from . import lanes
from .complex_points import as_pairs
from .grids import checkpoints, horizons
from .judge import Judge
from .mean_judge import MeanJudge
from .misuse import Misuse
from .recorder import Recorder, Style
from .tasks import DOMAIN_MEMBERS, make_task
from .timing import Laps, TimedRecorder
from .verdict import Verdict

_WARNED: set[tuple[str, int]] = set()
Solve = Callable[[Task], object]
ROUNDS = 4  # of seeds, for a group that is extended


@dataclass(eq=False)
class RunGroup:
    """The judges that can share runs: their theorems grant the solver the same things."""

    setting: Setting
    theorem: str
    iterations: int
    seeds: int | None  # None, unless the bounds are in expectation
    entropy: int  # the cell's random stream
    extendable: bool = False  # more seeds may be run where the first leave a verdict open
    outside: bool = False  # the solver is not a built-in one
    seed: int = 0  # the config's, for the global generators
    patience: float = np.inf  # the calls of one oracle, in one run, at which to give up
    judges: list[Judge] = field(default_factory=list)
    calls: dict[str, float] = field(default_factory=dict)  # in the longest run, by oracle
    failure: Verdict | None = None
    silent: bool = False  # the solver reported nothing at all
    final: bool = False  # it reported only its last point
    laps: Laps | None = None  # in a race
    drew: bool = False  # it asked for the task's generator, or for a stochastic oracle
    strayed: bool = False  # it never asked about the domain, and queried a point outside the one added

    def runs(self, final: bool = False) -> list["HorizonRun"]:
        """The longest run first. A solver that reports only its final point gets one for each horizon."""
        again = [judge for judge in self.judges if final or judge.guarantee.horizon_dependent]
        shorter = horizons(self.iterations, self.seeds is not None)[:-1] if again else ()
        return [
            HorizonRun(self, self.iterations, self.judges),
            *(HorizonRun(self, horizon, again) for horizon in shorter),
        ]

    def execute(self, solve: Solve, batch: bool) -> None:
        try:
            self._round(solve, batch, 0)
            for judge in self.judges:
                if isinstance(judge, MeanJudge) and not self.drew:
                    judge.periods = (1, self.seeds or 1)
            # The test is a martingale, so looking at it before going on does not add to its false alarms.
            verdicts = (judge.verdict() for judge in self.judges)
            if self.extendable and any(v.status == "inconclusive" and not v.one_path for v in verdicts):
                for number in range(1, ROUNDS):
                    self._round(solve, batch, number)
        except (Exception, SystemExit) as error:
            self.failure = failure(error)

    def _round(self, solve: Solve, batch: bool, number: int) -> None:
        style = self.runs()[0].execute(solve, batch, number)
        self.silent, self.final = style == "silent", style == "final"
        for run in self.runs(self.final)[1:]:
            run.execute(solve, batch, number)


@dataclass(eq=False)
class HorizonRun:
    group: RunGroup
    horizon: int
    judges: Sequence[Judge]
    unjudged: frozenset[int] | None = None  # the iterations to keep where there is no judge

    def keep(self) -> frozenset[int] | None:
        """The iterations that some judge looks at; None for all."""
        if not self.judges:
            return self.unjudged
        if self.horizon < self.group.iterations or all(j.guarantee.horizon_dependent for j in self.judges):
            return frozenset([self.horizon])
        return None if self.group.seeds is None else frozenset(checkpoints(self.horizon).astype(int).tolist())

    def deliver(self, block: Block) -> None:
        if block.k[0, 0] > self.horizon:
            return
        for judge in self.judges:
            last_only = judge.guarantee.horizon_dependent or self.horizon < self.group.iterations
            part = block.select(block.k[:, 0] == self.horizon if last_only else block.k[:, 0] <= self.horizon)
            if len(part.k):
                judge.absorb(part)

    def execute(self, solve: Solve, batch: bool, number: int) -> Style:
        """Run the seeds of one round: in one batch if the solver can, and else one at a time."""
        group, x0 = self.group, self.group.setting.instance.x0
        together = batch and group.seeds is not None
        start = np.repeat(x0[None], group.seeds or 1, axis=0) if together else x0
        gathered: list[Block] = []
        style: Style = "steps"
        try:
            for seed in range(1 if together else group.seeds or 1):
                rng = self._generator(number, seed)
                deliver = (
                    self.deliver if together or group.seeds is None else lambda b: gathered.append(_copied(b))
                )
                style = _drive(solve, [self], group.setting, start, self.horizon, rng, deliver)
                if sum(block.points.size for block in gathered[:1]) * len(gathered) > 2**16:
                    self._deliver_seeds(gathered)
        finally:
            self._deliver_seeds(gathered)
        return style

    def first_seed(self, solve: Solve, batch: bool, deliver: Callable[[Block], None]) -> None:
        setting = self.group.setting
        start = setting.instance.x0[None] if batch and self.group.seeds else setting.instance.x0
        _drive(solve, [self], setting, start, self.horizon, self._generator(0, 0), deliver)

    def _generator(self, number: int, seed: int) -> np.random.Generator:
        """The task's generator. The global ones are seeded too, for a solver that draws from them."""
        if self.group.outside:
            word = hash((self.group.seed, self.horizon, number, seed)) % 2**32
            np.random.seed(word)
            random.seed(word)
        return np.random.default_rng([self.group.entropy, self.horizon, number, seed])

    def _deliver_seeds(self, blocks: list[Block]) -> None:
        """Score the blocks of single seeds side by side, where they cover the same iterations."""
        alike: dict[bytes, list[Block]] = {}
        for block in blocks:
            alike.setdefault(block.k.tobytes(), []).append(block)
        blocks.clear()
        for same in alike.values():
            points, calls = (
                np.concatenate([b.points for b in same], axis=1),
                np.mean([b.calls for b in same], axis=0),
            )
            self.deliver(Block(same[0].k, points, calls, max(b.eps for b in same)))


@contextmanager
def running_solvers() -> Iterator[None]:
    """An overflow shows as a point that is not finite. The global generators are left as they were.

    A library that is stopped at the horizon may warn of that in every run, so each line warns only once:
    in this block, or in a worker's whole life.
    """
    states, show = (np.random.get_state(), random.getstate()), warnings.showwarning
    seen = _WARNED if multiprocessing.parent_process() else set[tuple[str, int]]()

    def once(message: Warning | str, category: type[Warning], filename: str, lineno: int, *_: object) -> None:
        if (filename, lineno) not in seen:
            seen.add((filename, lineno))
            show(message, category, filename, lineno)

    try:
        warnings.showwarning = once
        with np.errstate(all="ignore"):
            yield
    finally:
        warnings.showwarning = show
        np.random.set_state(states[0])
        random.setstate(states[1])


def _copied(block: Block) -> Block:
    return Block(block.k, block.points.copy(), block.calls, block.eps, stopped=block.stopped)


def execute_lanes(solve: Solve, runs: Sequence[HorizonRun]) -> None:
    """Deterministic runs that share a `lane_key`, as one batch."""

    def deliver(block: Block) -> None:
        for i, run in enumerate(runs):
            run.deliver(lanes.lane(block, i))

    setting = lanes.stacked([run.group.setting for run in runs])
    start = np.stack([run.group.setting.instance.x0 for run in runs])
    column = np.array([[run.horizon] for run in runs])
    _drive(solve, runs, setting, start, column, np.random.default_rng(0), deliver)


def _by_epochs(solve: Solve, epoch: int, task: Task) -> Iterator[object]:
    """A built-in method yields every step."""
    steps = solve(task)
    assert isinstance(steps, Iterator)
    return islice(steps, epoch - 1, None, epoch)


def _drive(
    solve: Solve,
    runs: Sequence[HorizonRun],
    setting: Setting,
    start: Array,
    horizon: int | Array,
    rng: np.random.Generator,
    deliver: Callable[[Block], None],
) -> Style:
    instance, keeps = setting.instance, [run.keep() for run in runs]
    keep = None if None in keeps else frozenset[int]().union(*filter(None, keeps))
    wants_state = any(judge.guarantee.exposed for run in runs for judge in run.judges)
    # Scoring makes this many predictions for each iteration.
    rows = instance.objective.components * start.size // instance.x0.size
    batched = start.ndim > instance.x0.ndim
    longest, outside = int(np.max(horizon)), runs[0].group.outside
    # Only a run of its own is timed. Of several seeds, that is the first, when it is replayed.
    alone = len(runs) == 1 and not (runs[0].group.seeds and runs[0].judges)
    laps = runs[0].group.laps if alone else None
    kind = Recorder if laps is None else TimedRecorder
    recorder = kind(start, instance.domain, batched, longest, keep, deliver, wants_state, rows, outside)
    if outside and setting.complex:
        recorder.pack = partial(as_pairs, shape=start.shape)
    if not outside and (epoch := getattr(setting.known, "epoch", 1)) > 1:
        solve, horizon = partial(_by_epochs, solve, epoch), horizon * epoch
    recorder.tally.patience = runs[0].group.patience
    hooks = {"horizon": horizon, "report": recorder.report, "expose": recorder.expose}
    task = make_task(setting, runs[0].group.theorem, start, rng, recorder.tally, **hooks)
    try:
        style = recorder.drive(solve, task)
    finally:
        for run in runs:
            run.group.drew |= not {"rng", "stochastic_grad"}.isdisjoint(vars(task))
            run.group.strayed |= recorder.tally.strayed and DOMAIN_MEMBERS.isdisjoint(vars(task))
    if laps is not None and isinstance(recorder, TimedRecorder):
        laps.add(recorder)
    for run in runs:
        if run.horizon == run.group.iterations:
            run.group.calls = {
                **dict(sorted(recorder.tally.by_oracle.items())),
                "iterations": recorder.iterations,
            }
    return style


def failure(error: BaseException) -> Verdict:
    """The row for an exception: a refusal is `skipped`, and anything else an `error`."""
    frames = traceback.extract_tb(error.__traceback__)
    ours = Path(frames[-1].filename).parent.parent.name in ("problems", "harness") if frames else True
    if isinstance(error, Skip) or (isinstance(error, NotImplementedError) and not ours):
        unsupported = "" if isinstance(error, Skip) else "the solver raised NotImplementedError. "
        return Verdict("skipped", f"{unsupported}{error}".strip() or "the solver declines this instance")
    if isinstance(error, ProgramError):
        return Verdict("error", str(error), log=error.log)
    if isinstance(error, Misuse | NotGranted):
        reason = str(error)
    elif isinstance(error, SystemExit):
        reason = f"the solver called exit({error.code!r})"
    elif isinstance(error, MemoryError):
        reason = "ran out of memory (MemoryError); --limit memory=BYTES allows more"
    else:
        place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
        reason = f"raised {type(error).__name__}: {' '.join(str(error).split())[:500]}{place}"
    told = traceback.TracebackException.from_exception(error)
    if isinstance(error, Misuse | NotGranted) or not ours:  # the calls that drive a solver explain nothing
        told.stack[:] = [each for each in told.stack if Path(each.filename).parent != Path(__file__).parent]
    log = "".join(told.format())
    return Verdict("error", reason, log=log, ungranted=isinstance(error, NotGranted))
