"""Driving a solver of any style, and handing what it reports to the judges in blocks."""

import os
from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np

from ...algorithms.task import Task
from ...problems.arrays import DOUBLE
from ...problems.data import Array
from ...problems.domains import Domain
from ..vocabulary.measures import Block
from .misuse import Misuse, concrete
from .tasks import SINGLE_EPS, Tally, single_precision

BLOCK_ENTRIES = 2**18  # a block of this many numbers is scored in one product
Style = Literal["steps", "final", "silent"]


class Finished(BaseException):
    """Unwinds a solver's own loop at the horizon. A BaseException, so that `except Exception` lets it by."""


class Recorder:
    """Copies reported points into a buffer. Where `keep` is given, only those iterations are kept."""

    def __init__(
        self,
        x0: Array,
        domain: Domain,
        batched: bool,
        horizon: int,
        keep: frozenset[int] | None,
        deliver: Callable[[Block], None],
        wants_state: bool = False,
        scoring_size: int = 1,
        outside: bool = False,
    ) -> None:
        self.horizon, self.keep, self.deliver, self.wants_state = horizon, keep, deliver, wants_state
        self.tally, self.k = Tally(), 0
        self.tally.outside = outside
        self.iterations = horizon  # fewer, if the solver stops early
        self.pack: Callable[[object], object] = domain.pack
        self.shape, self.batched = x0.shape, batched
        capacity = min(
            len(keep) if keep else horizon, max(BLOCK_ENTRIES // max(x0.size, scoring_size), 1), 4096
        )
        self.buffer = np.empty((capacity, *x0.shape))
        self.marks: list[tuple[int, int]] = []  # k and the calls made, for each filled row
        self.states: list[dict[str, Array]] = []
        self.state: dict[str, Array] = {}
        self.preceding = x0 if keep is None else None
        self.latest = x0.copy()  # the last point reported, unless that is in the buffer

    def drive(self, solve: Callable[[Task], object], task: Task) -> Style:
        """Run the solver to the horizon. One that stops early is judged on its last point from there on."""
        process = os.getpid()
        try:
            result = solve(task)
            if isinstance(result, Iterator):
                for point in result:
                    self._store(point)
                    if self.k >= self.horizon:
                        break
            elif result is not None and self.k == 0:
                self.k, self.preceding = self.horizon - 1, None
                self._store(result)
                return "final"
            style: Style = "steps" if self.k else "silent"
            self.iterations = self.k
            self.flush()
            while self.k < self.horizon:
                self._store(self.latest)
            return style
        except Finished:
            return "steps"
        except SystemExit as leaving:
            if os.getpid() != process:  # a child that the solver forked, which must not go on as the judge
                os._exit(leaving.code if isinstance(leaving.code, int) else int(leaving.code is not None))
            raise
        finally:
            self.flush()

    def report(self, point: object) -> None:
        if self.k < self.horizon:
            self._store(point)
        if self.k >= self.horizon:
            raise Finished

    def expose(self, **state: object) -> None:
        if self.wants_state:
            self.state = {name: np.array(value, dtype=float) for name, value in state.items()}

    def _store(self, point: object) -> None:
        if type(point) is not np.ndarray or point.dtype != DOUBLE or point.shape != self.shape:
            point = self._converted(self.pack(point))
        self.k += 1
        if self.keep is not None and self.k not in self.keep:
            self.latest[...] = point
            return
        self.buffer[len(self.marks)] = point
        self.marks.append((self.k, self.tally.derivatives))
        if self.wants_state:
            self.states.append(self.state)
            self.state = {}
        if len(self.marks) == len(self.buffer):
            self.flush()

    def _converted(self, point: object) -> Array:
        expected = f"expected an array of real numbers with shape {self.shape}"
        if isinstance(point, dict) and "x" in point:  # scipy's OptimizeResult
            point = point["x"]
        try:
            array = concrete(getattr(point, "detach", lambda: point)(), "the solver reported")
        except (TypeError, ValueError):
            array = np.array(None)
        if array.dtype.kind not in "fiu":
            found = f"{array.dtype} values" if array.dtype.kind in "cb" else f"a {type(point).__name__}"
            raise Misuse(f"the solver reported {'None' if point is None else found}; {expected}")
        if array.shape != self.shape:
            raise Misuse(f"the solver reported an array of shape {array.shape}; {expected}")
        return self.tally.widened(array, "the solver reported")

    def flush(self) -> None:
        marks, states, self.marks, self.states = np.array(self.marks, dtype=float), self.states, [], []
        if not len(marks):
            return
        points, preceding = self.buffer[: len(marks)], self.preceding
        if self.tally.outside and single_precision(points[-1])[0] and single_precision(points)[1]:
            self.tally.eps = max(self.tally.eps, SINGLE_EPS)
        if marks[-1, 0] == self.k:
            self.latest[...] = points[-1]
        if preceding is not None:
            self.preceding = points[-1].copy()
        names = set(states[0]).intersection(*states) if states else ()
        exposed = {name: np.stack([state[name] for state in states]) for name in names}
        if not self.batched:
            points, preceding = points[:, None], None if preceding is None else preceding[None]
        # Whatever was exposed without a batch axis gets one of length 1.
        exposed = {name: v if self.batched and v.ndim > 1 else v[:, None] for name, v in exposed.items()}
        stopped = self.iterations if self.iterations < self.horizon else None
        self.deliver(
            Block(marks[:, :1], points, marks[:, 1:], self.tally.precision, preceding, exposed, stopped)
        )
