"""A family of instances, and what several families share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ....problems.instance import Instance
from ....problems.problem import PROBLEMS
from ..genes import Draw, Values

Entry = Mapping[str, Any]  # of a problem, as a config would write it; its keys have types of their own


@dataclass(frozen=True, eq=False)
class Family:
    """`make` turns any choices into the entry of a problem whose optimum and constants are right."""

    text: str  # for `bench explain`
    make: Callable[[Draw], Entry]
    runs: int  # its weight in sharing out the short runs
    # None where a tight instance is stretched for long runs. Otherwise `make` fits the instance to the
    # length of the run, which is at most this.
    long: int | None = None
    drawn: float = 0.4  # the share of its runs that is drawn afresh, and not climbed
    where: str = ""  # the set, where one class of functions is drawn on several
    starts: Sequence[Values] = ({},)  # tried before any draw

    @property
    def climbs(self) -> float:
        return self.runs * (1 - self.drawn)

    @property
    def wide(self) -> bool:
        """Whether it is drawn and widened. One that has its own starts is only climbed."""
        return self.starts == ({},)


@dataclass(frozen=True)
class Budget:
    """Of one unit of effort."""

    runs: int = 240  # short ones, which the families share
    short: int = 20  # their iterations
    long: float = 4.0  # the longest run, in multiples of the guarantee's iterations
    wide: float = 1.0  # runs for each family
    seeds: int = 6  # to a run, for a bound in expectation
    continued: float = 1.0  # the longest that a short run goes on, in the same multiples as `long`


def built(entry: Entry, length: int) -> Instance:
    """The instance that the planner would make of this entry, without validating its keys."""
    keys = dict(entry)
    problem = PROBLEMS[keys.pop("use")]
    return problem.instance(**keys, **({"horizon": length} if problem.owns("horizon") else {}))


def scales(draw: Draw, widest: float = 1e4) -> dict[str, float]:
    """Two instances in five are rescaled, no further than the suites' are."""
    if not draw.one_of("rescaled", False, False, False, True, True, role="aside"):
        return {}
    ranges = {"f_scale": widest, "x_scale": widest / 100}
    return {
        key: draw.size(key, 1 / most, most, 1.0, 1 / most, most, role="aside") for key, most in ranges.items()
    }


def shift(draw: Draw) -> float:
    return draw.number("shift", -4.0, 4.0, 0.0, 0.0, 2.0, -1.0, role="aside")


def entry(use: str, **keys: object) -> Entry:
    """Without the keys that have their default value."""
    defaults = {"f_scale": 1.0, "x_scale": 1.0} | PROBLEMS[use].defaults
    defaults.pop("seed", None)  # left out, it would be the config's
    return {"use": use} | {key: value for key, value in keys.items() if value != defaults.get(key)}
