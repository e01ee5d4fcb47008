"""The registry of algorithms."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from ..problems.errors import InputError
from ..problems.registry import Registry

Solver = TypeVar("Solver", bound=Callable[..., Any])


@dataclass(frozen=True)
class Algorithm:
    name: str
    solve: Callable[..., Any]
    claims: tuple[Any, ...] = ()
    batch: bool = False

    @property
    def builtin(self) -> bool:
        return ALGORITHMS.builtin().get(self.name) is self


def _adopt(name: str, thing: Any) -> Algorithm:
    if not callable(thing):
        raise InputError(f"{name} is not a function that takes a task")
    entry = getattr(thing, "ratebench_algorithm", None)
    return entry if entry is not None and entry.solve is thing else Algorithm(name, thing)


ALGORITHMS: Registry[Algorithm] = Registry("algorithm", f"{__package__}.methods", _adopt)


def algorithm(name: str, *, claims: Sequence[Any] = (), batch: bool = False) -> Callable[[Solver], Solver]:
    """Name a solver, and say what is proved of it: its main guarantee first.

    The solver's parameters after the task are its keys in a config. With `batch`, it runs every seed at
    once, on points with a leading axis. A built-in method that is not randomised uses that axis for
    horizons and small instances instead, and is then given `horizon` and its constants as columns.
    """

    def register(solve: Solver) -> Solver:
        entry = Algorithm(name, solve, (claims,) if isinstance(claims, str) else tuple(claims), batch)
        solve.ratebench_algorithm = entry  # type: ignore[attr-defined]
        ALGORITHMS.add(name, entry, solve.__module__)
        return solve

    return register
