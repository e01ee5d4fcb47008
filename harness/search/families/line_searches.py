"""What methods that choose their own step need beside the convex families."""

from ...guarantees.added.adagrad import DiagonalSteps
from ...guarantees.added.frank_wolfe_searches import EuclideanLinearOracle
from ...guarantees.added.line_search_terms import FIRST_ESTIMATES, ArmijoTest, FirstEstimate
from ...guarantees.added.polyak import KnownOptimum
from ...vocabulary.setting import Need
from ..genes import Draw, rounded
from .convex import Kind, line
from .family import Budget, Entry, Family, entry


def repeated(draw: Draw) -> Entry:
    """The dimension decides the first estimate, and changes nothing else."""
    copies = draw.whole("copies", 1, len(FIRST_ESTIMATES))
    return {**line(Kind("smooth", False, False), draw), **({"counts": (copies,)} if copies > 1 else {})}


def raised(draw: Draw) -> Entry:
    """A solver that ignores the f* that it is given is right wherever that is 0."""
    m, n = draw.whole("rows", 2, 6), draw.dimension("n", 1, 2, 70)
    ridge = rounded(n * draw.size("ridge", 0.01, 3.0, 1.0))
    return entry("logistic", m=m, n=n, lam=ridge, seed=1 + draw.whole("seed", 0, 999))


FAMILIES: list[tuple[tuple[Need, ...], Family]] = [
    (
        (FirstEstimate,),
        Family("functions of one variable, from each first estimate", repeated, 150, drawn=0.3),
    ),
    ((KnownOptimum,), Family("functions whose least value is not 0", raised, 30, drawn=0.7)),
]
# A search costs many values an iteration, and most of these claims bring a second one that is searched too.
BUDGETS: list[tuple[Need, Budget]] = [
    (EuclideanLinearOracle, Budget(90, 10, 2.0, 0.5)),
    (ArmijoTest, Budget(60, 12, 2.0)),
    (FirstEstimate, Budget(160, 20, 2.0, 0.6)),
    (KnownOptimum, Budget(60, 12, 2.0)),
    (DiagonalSteps, Budget(90, 20, 2.0)),
]
