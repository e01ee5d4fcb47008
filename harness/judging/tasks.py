"""Making a fresh `Task` from a setting, with oracles that check their input and count their calls."""

import copy
import weakref
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...algorithms.task import Task
from ...problems.arrays import DOUBLE, EPS
from ...problems.data import Array
from ..vocabulary.setting import Setting
from .complex_points import presented
from .misuse import Misuse, concrete

# Calls that tell the solver something about f's derivatives. These are the `oracle_calls` of a trace.
DERIVATIVES = frozenset(
    {"grad", "hessp", "hessian", "stochastic_grad", "component_grad", "partial"}
    | {"operator", "adjoint", "prox_f"}
)
DOMAIN_MEMBERS = frozenset({"project", "prox", "lmo", "mirror_step", "separate", "normals", "domain"})
SINGLE_EPS = float(np.finfo(np.float32).eps)
TWO_POINTS = frozenset({"hessp", "mirror_step"})


class Runaway(BaseException):
    """Unwinds a solver that goes on asking. A BaseException, so that `except Exception` lets it by."""


class Tally:
    """The calls of one run, by oracle, and the coarsest precision that the solver has been seen to use."""

    def __init__(self) -> None:
        self.patience = np.inf  # the calls of one oracle past which `Runaway` is raised
        self.derivatives = 0
        self.by_oracle: dict[str, int] = defaultdict(int)
        self.eps = EPS
        self.outside = False  # the solver is not a built-in one
        self.single: dict[str, bool] = {}  # by oracle, once a query has shown whether they are float32 values
        self.strayed = False  # it asked about a point outside a set that the harness added

    def sample(self, oracle: str, made: int, x: object) -> None:
        """Look at one of the queries, which are too many to look at all."""
        if made > self.patience:
            raise Runaway(f"{self.patience:.0f} calls of {oracle}")
        if self.outside and oracle in DERIVATIVES and self.single.get(oracle) is not False:
            fits, full = single_precision(
                np.concatenate(x, axis=-1) if isinstance(x, tuple) else np.asarray(x)
            )
            if full or not fits:
                self.single[oracle] = fits

    @property
    def precision(self) -> float:
        """`eps`, or that of float32 if all the queries seen of some oracle were rounded to it."""
        return max(self.eps, SINGLE_EPS) if any(self.single.values()) else self.eps

    def widened(self, x: object, subject: str) -> Array:
        """x in double precision."""
        array = concrete(x, subject)
        if array.dtype == DOUBLE:
            return array
        if array.dtype.kind == "f":
            self.eps = max(self.eps, float(np.finfo(array.dtype).eps))
        return array.astype(float, copy=False)


def single_precision(x: Array) -> tuple[bool, bool]:
    """Whether all these doubles fit float32, and whether one of them does without being a round number."""
    fits = np.array_equal(x, x.astype(np.float32))
    return fits, fits and bool(np.any(np.frexp(x)[0] * 2**16 % 1))


def make_task(
    setting: Setting, theorem: str, x0: Array, rng: np.random.Generator, tally: Tally, **extras: object
) -> Task:
    """Members are made on first use. Whatever the solver could write into is a copy."""
    instance = setting.instance
    paired = instance.domain.unpack(instance.x0) is not instance.x0
    shape = None if paired else instance.x0.shape

    def oracle(name: str) -> Callable[..., object]:
        function = vars(setting.oracles)[name](setting, rng)
        if setting.given is not None and tally.outside and name in DERIVATIVES:
            function = partial(watched, function)
        return _counted(name, function, shape, tally)

    def watched(function: Callable[..., object], x: Array, *rest: object, **named: object) -> object:
        if not tally.strayed and (living := own()) and DOMAIN_MEMBERS.isdisjoint(vars(living)):
            tally.strayed = bool(np.max(instance.domain.violation(x)) > 0)
        return function(x, *rest, **named)

    members: dict[str, Callable[[], object]] = {name: partial(oracle, name) for name in vars(setting.oracles)}
    constants = {**vars(setting.granted), "domain": instance.domain, "penalty": instance.penalty}
    members |= {name: partial(copy.deepcopy, value) for name, value in constants.items()}
    members |= {name: (lambda value=value: value) for name, value in {**extras, "rng": rng}.items()}
    count = partial(_counted, tally=tally)
    members |= {name: partial(make, setting, count) for name, make in setting.members.items()}
    members["x0"] = lambda: instance.domain.unpack(x0.copy())
    task = Task(presented(members, x0.shape) if setting.complex and tally.outside else members, theorem)
    own = weakref.ref(task)  # a cycle would keep the run's arrays until the next collection
    return task


def _counted(
    name: str, function: Callable[..., object], shape: tuple[int, ...] | None, tally: Tally
) -> Callable[..., object]:
    weight, counts, axes = int(name in DERIVATIVES), tally.by_oracle, -len(shape or ())
    subject = f"task.{name} was given"

    def accept(x: Any) -> object:
        if type(x) is np.ndarray and x.dtype == DOUBLE and x.shape == shape:
            return x
        if shape is None:
            return tuple([tally.widened(side, subject) for side in x])
        x = tally.widened(x, subject)
        if x.shape[axes:] != shape:
            raise Misuse(f"{subject} an array of shape {x.shape}; expected {shape}")
        return x

    def oracle(x: object, *rest: object, **named: object) -> object:
        made = counts[name] = counts[name] + 1
        tally.derivatives += weight
        if type(x) is not np.ndarray or x.dtype != DOUBLE or x.shape != shape:
            x = accept(x)
        if not made & (made - 1):  # a power of two
            tally.sample(name, made, x)
        return function(x, *rest, **named)

    if name in TWO_POINTS:
        return lambda x, second, *rest, **named: oracle(x, accept(second), *rest, **named)
    return oracle
