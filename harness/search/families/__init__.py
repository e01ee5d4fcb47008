"""Which instances are searched for a guarantee, and with what budget. Both follow from its needs."""

from collections.abc import Mapping
from functools import partial
from random import Random

from ....problems.errors import InputError, Skip
from ...guarantees.added.coordinates import Epochs
from ...guarantees.cutting_planes import ConvexBody, Polyhedral
from ...guarantees.interior_point import Barrier
from ...guarantees.mirror import CompositeMirror
from ...guarantees.newton import Hessian
from ...guarantees.rounding import Signs
from ...guarantees.svrg import SmoothSum
from ...vocabulary.forms import FORMS, is_typical
from ...vocabulary.guarantee import Guarantee
from ...vocabulary.needs import Mirror, Proximable, Quadratic, Unconstrained
from ...vocabulary.records import Options
from ...vocabulary.saddles import Saddle
from ...vocabulary.setting import Need, Setting
from ..genes import Draw
from . import convex, data, krylov, line_searches, neighbours, splitting, sums
from .family import Budget, Entry, Family, built
from .special import SPECIAL

# Each has FAMILIES, as `SPECIAL` lists them, and BUDGETS.
ADDED = (splitting, sums, krylov, line_searches)

# The first that matches applies. Each aims at twice the cost of its suites, or more where those are brief.
BUDGETS: list[tuple[Need, Budget]] = [
    (Polyhedral, Budget(24, 12, 0.5, 0.1)),
    (ConvexBody, Budget(50, 24, 1.0, 0.2)),
    (Barrier, Budget(12, 150, 0.4, continued=0.15)),
    (Hessian, Budget(50, 3, 2.0, 0.4)),
    (Signs, Budget(16, 1, 1.0, 0.5, seeds=64)),
    (SmoothSum, Budget(30, 2, 0.5, 2.0)),
    (Quadratic, Budget(50, 20, 8.0, 0.7)),
    (Saddle, Budget(120, 10, 1.2, 0.5)),
    (Mirror, Budget(130, 10, 2.0, 0.4)),
    (Epochs, Budget(120, 10, 0.25, 0.3)),
    (Proximable, Budget(320)),
]
SAMPLED, FRAGILE = Budget(120, 16, 0.25, 0.5), Budget(40, 12, 1.0, continued=0.1)


def budget(guarantee: Guarantee, options: Mapping[str, object]) -> Budget:
    if "form" in options:
        return data.SAMPLED_BUDGET if guarantee.in_expectation else data.BUDGET
    needs = {Mirror if need is CompositeMirror else need for need in guarantee.needs}
    for need, each in (pair for module in ADDED for pair in module.BUDGETS):
        if need in needs:
            return each
    matching = [each for need, each in BUDGETS if need in needs]
    if guarantee.in_expectation:
        return next((each for each in matching if each.runs < SAMPLED.runs), SAMPLED)
    usual = Budget(90, wide=1.5) if Unconstrained in guarantee.needs else Budget(180)
    return FRAGILE if guarantee.breaks_down and not matching else [*matching, usual][0]


def admitted(
    guarantee: Guarantee, options: Mapping[str, object], entry: Entry, length: int = 1
) -> Setting | None:
    """The setting, where the problem meets the hypotheses as it is. Only a form may have a set added."""
    try:
        instance = built(entry, length)
        setting = guarantee.setting(instance, options)
    except (Skip, InputError):
        return None
    if (form := setting.options.form) is not None:
        return setting if is_typical(instance, form, setting.options.vary) else None
    return None if "enclosed" in setting.instance.notes else setting


def _has_matrices(guarantee: Guarantee) -> bool:
    """A solver that was written against a suite of vectors is never handed a matrix."""
    return not guarantee.suite or any(case.keys.get("matrix") for case in guarantee.cases(1))


def covering(guarantee: Guarantee, options: Mapping[str, object]) -> list[Family]:
    admit, chosen = partial(admitted, guarantee, options), Options(**options)
    if chosen.form is not None:
        return data.families(FORMS[chosen.form], chosen.vary, guarantee.in_expectation)
    kind = convex.kind_of(admit)
    found = list(convex.families(kind, admit, _has_matrices(guarantee))) if kind else []
    found += [
        family
        for needs, family in (*SPECIAL, *(pair for module in ADDED for pair in module.FAMILIES))
        if any(need in guarantee.needs for need in needs) and admit(family.make(Draw({}, 2, Random(0))))
    ]
    return found + neighbours.around_the_suite(guarantee)
