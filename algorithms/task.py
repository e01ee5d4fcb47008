"""All that a solver sees of a problem."""

from collections.abc import Callable, Mapping
from typing import Any, NoReturn

import numpy as np

from ..problems.errors import Skip


class NotGranted(AttributeError):
    """A solver asked for something that the theorem it claims does not assume."""


class Task:
    """The start, the oracles and the constants that the claimed theorem grants. Never the optimum.

    Asking for any other member raises `NotGranted`, an `AttributeError`. Points are 1-D float arrays; in a
    problem of matrices they are 2-D, and in a saddle-point problem they are pairs (x, y).
    """

    x0: Any
    horizon: Any  # the number of iterations
    rng: np.random.Generator

    beta: Any
    alpha: Any
    lipschitz: Any  # L, or B for a stochastic oracle
    radius: Any  # R, as the claimed theorem defines it
    noise: Any  # σ
    rho: Any  # the mirror map's strong convexity: always 1
    components: int

    value: Callable[[Any], Any]
    grad: Callable[[Any], Any]
    hessp: Callable[[Any, Any], Any]
    hessian: Callable[[Any], Any]
    project: Callable[[Any], Any]
    prox: Callable[[Any, Any], Any]
    lmo: Callable[[Any], Any]
    mirror_step: Callable[[Any, Any, Any], Any]
    separate: Callable[[Any], Any]  # None inside the domain; else w with w·(y − x) ≤ 0 on it
    stochastic_grad: Callable[[Any], Any]
    component_grad: Callable[[Any, Any], Any]
    partial: Callable[[Any, Any], Any]

    domain: Any  # `kind`, and the set's parameters such as `lower`, `upper`, `center`, `radius`
    penalty: Any  # `kind` ("none" or "l1") and `lam`

    report: Callable[[Any], None]  # hands over the point reached, for a solver that owns its loop
    expose: Callable[..., None]  # shows inner state to the proof invariants, just before a report

    def __init__(self, members: Mapping[str, Callable[[], Any]], theorem: str) -> None:
        self._members, self._theorem = members, theorem

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._members:
            granted = ", ".join(sorted(self._members))
            raise NotGranted(f"{self._theorem} does not grant task.{name}. It grants: {granted}")
        member = self.__dict__[name] = self._members[name]()
        return member

    def __dir__(self) -> list[str]:
        return [*self._members, "decline"]

    def decline(self, reason: str) -> NoReturn:
        """Refuse an instance that the solver does not support. Its verdict is `skipped`, with this reason."""
        raise Skip(reason)
