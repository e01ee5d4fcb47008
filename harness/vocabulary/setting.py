"""An instance as one theorem sees it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...problems.arrays import EPS, Norm
from ...problems.domains import Domain, MirrorMap
from ...problems.errors import Skip
from ...problems.instance import Instance
from .records import Constants, Granted, Known, Options, Record

# Makes the function that a task holds. It is handed the setting in its final form, and the run's generator.
Oracle = Callable[["Setting", np.random.Generator], Callable[..., object]]
# count(name, function, shape) is that function of points of that shape, with its calls checked and counted.
Count = Callable[[str, Callable[..., object], tuple[int, ...]], Callable[..., object]]
Member = Callable[["Setting", Count], object]  # makes a member that is no oracle on the problem's points


class Oracles(Record):
    """The oracles that reach the solver. `Task` describes each."""

    value: Oracle
    grad: Oracle
    hessp: Oracle
    hessian: Oracle
    project: Oracle
    prox: Oracle
    lmo: Oracle
    mirror_step: Oracle
    separate: Oracle
    stochastic_grad: Oracle
    component_grad: Oracle
    partial: Oracle
    precondition: Oracle
    prox_f: Oracle

    interior: Oracle
    barrier: Oracle
    barrier_grad: Oracle
    barrier_hessian: Oracle
    barrier_solve: Oracle


@dataclass(frozen=True)
class Need:
    """One hypothesis. `apply` raises `Skip` where it fails, and otherwise adds to the setting."""

    text: str
    apply: Callable[[Setting], None]


def need(text: str) -> Callable[[Callable[[Setting], None]], Need]:
    return lambda apply: Need(text, apply)


@dataclass(eq=False)
class Setting:
    """`granted` constants and `oracles` reach the solver. `known` constants reach only the bound."""

    instance: Instance
    options: Options = field(default_factory=Options)
    norm: Norm = "l2"
    mirror: MirrorMap | None = None
    composite: bool = False  # the theorem allows a penalty
    unfit: str = ""  # why the suite of a form passes it over, though the theorem holds there
    complex: bool = False  # an outside solver sees each pair of coordinates as one complex number
    given: Domain | None = None  # the problem's own domain, where a hypothesis has cut it to a bounded one
    margin: float = 0.0  # the part of R that only the minimiser's uncertainty accounts for
    granted: Granted = field(default_factory=Granted)
    known: Known = field(default_factory=Known)
    oracles: Oracles = field(default_factory=Oracles)
    members: dict[str, Member] = field(default_factory=dict)

    @classmethod
    def establish(cls, instance: Instance, needs: Sequence[Need], options: Mapping[str, object]) -> Setting:
        """Apply the hypotheses in order. Raises `Skip` at the first that fails."""
        setting = cls(instance, Options(**options))
        setting.oracles.value = lambda s, _: s.instance.objective.value
        setting.oracles.grad = lambda s, _: s.instance.objective.grad_for_a_run()
        if instance.domain.offers("project"):
            setting.oracles.project = lambda s, _: s.instance.domain.project
            setting.oracles.prox = lambda s, _: s.instance.prox
        for hypothesis in needs:
            hypothesis.apply(setting)
        if not instance.domain.bounded and setting.instance.domain.bounded:
            setting.given = instance.domain if setting.instance.x0.shape == instance.x0.shape else None
        setting.require(
            setting.composite or not setting.instance.penalty,
            f"is not smooth: it has {setting.instance.penalty.noun}",
        )
        return setting

    def require(self, condition: object, otherwise: str) -> None:
        """Skip, with the problem's name followed by `otherwise`, unless the condition holds."""
        if not condition:
            raise Skip(f"{self.instance.name} {otherwise}")

    def note_rare_paths(self, coupling: float) -> None:
        """`coupling` is a coordinate method's rate, over the rate at which each coordinate is drawn."""
        if coupling > 0.4:
            self.unfit = "has a mean that rare paths carry, so sampling seldom confirms it"

    def note_long_stages(self, steps: float) -> None:
        if steps > 1000:
            self.unfit = "takes too many steps for each point"

    def count_epochs(self, steps: int) -> None:
        """With a form, an iteration is this many of the theorem's steps, as a library's `max_iter` has it."""
        if self.options.form is not None:
            self.known.epoch = steps

    def distance(self) -> float:
        """‖x_0 − x*‖, with the margin that the reference point's inexactness needs.

        Without strong convexity no margin can be proved, and none is needed: these theorems bound
        f(x_k) − f(u) by ‖x_0 − u‖ for every u, and a violation is measured against the reference point.
        """
        optimum = self.instance.optimum
        distance = float(np.linalg.norm(self.instance.x0 - optimum.point))
        if not hasattr(self.granted, "alpha"):
            return distance + min(optimum.distance, 1e-6 * distance)
        known = np.isfinite(optimum.distance)
        return distance + (
            optimum.distance if known else float(np.sqrt(2 * optimum.width / self.granted.alpha))
        )

    def starts_optimal(self) -> bool:
        instance = self.instance
        rounding = 256 * EPS * instance.objective.magnitude(instance.x0)
        return bool(self.constants.initial_gap <= 2 * instance.optimum.width + rounding < np.inf)

    @cached_property
    def size(self) -> float:
        """How large the iterates are, which sets how coarsely they are rounded."""
        ends = max(np.linalg.norm(self.instance.x0), np.linalg.norm(self.instance.optimum.point))
        return float(ends + np.max(self.constants.radius))

    @cached_property
    def constants(self) -> Constants:
        instance = self.instance
        gap = max(float(instance.total(instance.x0)) - instance.optimum.low, 0.0)
        common = {"n": instance.x0.size, "radius": self.distance(), "initial_gap": gap}
        return Constants(**{**common, **vars(self.known), **vars(self.granted)})
