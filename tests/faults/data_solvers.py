"""Solvers that take data and build their own gradient, step and prox: FISTA and coordinate descent."""

import numpy as np
from scipy import sparse, special

from . import fault, variant
from .making import slip, stale

REAL = ["start", "sparse", "weights", "intercept", "penalty-weights", "groups", "nonnegative"]


class Model:
    """The problem as a library holds it. Each keyword is one slip."""

    def __init__(self, task, **slips):
        data, self.slips = task.data, slips
        features = data.features.toarray() if sparse.issparse(data.features) else data.features
        m, n = features.shape
        given = np.ones(m) if data.weights is None or slips.get("unweighted") else data.weights
        self.shares = given / (m if slips.get("over_m") else given.sum())
        features = features * (np.ptp(features, axis=0) > 0) if slips.get("varying_only") else features
        self.design = np.column_stack([features, np.ones(m)]) if data.intercept else features
        self.targets, self.loss, self.bend = data.targets, data.loss, 1 if data.loss == "squared" else 0.25
        self.ridges = np.full(self.design.shape[1], data.ridge * slips.get("ridge", 1))
        self.ridges[n:] *= bool(slips.get("ridged_intercept"))
        grouped = task.penalty.kind == "group-l2"
        self.groups = task.penalty.groups if grouped else list(np.arange(n)[:, None])
        self.lam = slips.get("lam", lambda lam, _: lam)(task.penalty.lam * np.ones(len(self.groups)), self)
        self.floor = 0 if task.domain.kind == "box" and not slips.get("unclipped") else None
        self.clipped = len(self.ridges) if slips.get("clipped_intercept") else n
        if data.intercept:
            self.groups = [*self.groups, np.array([n])]
            self.lam = np.append(self.lam, self.lam.max() * bool(slips.get("penalised_intercept")))
        self.start = 0 * task.x0 if slips.get("cold") else task.x0

    def curvature(self, columns=slice(None)):
        shares = 1 / len(self.shares) if self.slips.get("unweighted_step") else self.shares[:, None]
        part = self.design[:, columns]
        hessian = self.bend * part.conj().T @ (shares * part) + np.diag(self.ridges[columns])
        return np.linalg.eigvalsh(hessian)[-1] or self.slips.get("empty", 1e-100)

    def grad(self, x):
        fitted, y = self.design @ x, self.targets
        slopes = fitted - y if self.loss == "squared" else -y * special.expit(-y * fitted)
        adjoint = self.design.T if self.slips.get("unconjugated") else self.design.conj().T
        return adjoint @ (self.shares * slopes) + self.ridges * x

    def shrunk(self, v, number, step):
        if self.floor is not None and self.groups[number][0] < self.clipped:
            v = np.maximum(v, 0)
        if self.slips.get("parts_apart"):
            return sum(
                unit * _shrunk(part, step * self.lam[number]) for unit, part in ((1, v.real), (1j, v.imag))
            )
        return _shrunk(v, step * self.lam[number])

    def prox(self, v, step):
        for number, group in enumerate(self.groups):
            v[group] = self.shrunk(v[group], number, step)
        return v


def _shrunk(v, level):
    length = np.linalg.norm(v)
    return v * (1 - level / length) if length > level else 0 * v


def fista(task, momentum=lambda t, later: (t - 1) / later, **slips):
    model = Model(task, **slips)
    x = z = model.start
    step, t = 1 / model.curvature(), 1.0
    while True:
        x, old, later = model.prox(z - step * model.grad(z), step), x, (1 + np.sqrt(1 + 4 * t * t)) / 2
        z, t = x + momentum(t, later) * (x - old), later
        yield x


def coordinates(task, order=lambda task, n: range(n), stretch=1.0, **slips):
    model = Model(task, **slips)
    x, steps = model.start, [stretch / model.curvature(group) for group in model.groups]
    while True:
        for number in order(task, len(steps)):
            group, step = model.groups[number], steps[number]
            x[group] = model.shrunk(x[group] - step * model.grad(x)[group], number, step)
        yield x


def centred_columns(task, dropped=None):
    """Sparse coordinate descent that fits the intercept by centring, and leaves the zeros unstored."""
    data, x = task.data, task.x0
    columns = sparse.csc_array(data.features)
    (m, n), centre = columns.shape, float(data.intercept)
    means, w = centre * columns.mean(axis=0), x[: columns.shape[1]]
    residual = data.targets - centre * data.targets.mean() - columns @ w + means @ w
    while True:
        for j in range(n):
            stored = slice(*columns.indptr[j : j + 2])
            rows, values = columns.indices[stored], columns.data[stored]
            square = np.sum((values - means[j]) ** 2) + (dropped != "norm") * (m - len(rows)) * means[j] ** 2
            pull = square * w[j] + values @ residual[rows] - means[j] * residual.sum()
            if dropped == "empty" and not len(rows):
                continue
            change = np.sign(pull) * max(abs(pull) - m * task.penalty.lam, 0) / (square or 1) - w[j]
            residual[rows] -= change * values
            residual[rows if dropped == "residual" else slice(None)] += change * means[j]
            w[j] += change
        yield np.append(w, data.targets.mean() - means @ w) if data.intercept else w


def by_first_column(lam, model):
    return np.array([lam[min(group[0], len(lam) - 1)] for group in model.groups])


OF_DATA = [
    ("lam is multiplied by m", "lasso", [], {"lam": lambda lam, model: lam * len(model.shares)}),
    ("lam is divided by m", "lasso", [], {"lam": lambda lam, model: lam / len(model.shares)}),
    ("lam is 1% too large", "sparse-logistic", [], {"lam": lambda lam, _: 1.01 * lam}),
    ("The ridge term has no half", "elastic-net", [], {"ridge": 2}),
    ("A constant column is left out, with no intercept", "lasso", [], {"varying_only": True}),
    ("The warm start is ignored", "lasso", ["start"], {"cold": True}),
    ("The step ignores the sample weights", "lasso", ["weights"], {"unweighted_step": True}),
    ("The loss ignores the sample weights", "sparse-logistic", ["weights"], {"unweighted": True}),
    ("The weighted loss is divided by m", "elastic-net", ["weights"], {"over_m": True}),
    ("The intercept has an l1 penalty", "lasso", ["intercept"], {"penalised_intercept": True}),
    ("The intercept has a ridge term", "logistic", ["intercept"], {"ridged_intercept": True}),
    ("The intercept is kept nonnegative", "lasso", ["intercept", "nonnegative"], {"clipped_intercept": True}),
    ("The signs are not constrained", "least-squares", ["nonnegative"], {"unclipped": True}),
    ("A group takes the weight at its first column", "lasso", ["groups"], {"lam": by_first_column}),
    (
        "A weight of 0 becomes the mean",
        "lasso",
        ["penalty-weights"],
        {"lam": lambda a, _: a + a.mean() * (a == 0)},
    ),
    ("The adjoint has no conjugate", "lasso", ["complex"], {"unconjugated": True}),
    ("Real and imaginary parts shrink apart", "lasso", ["complex"], {"parts_apart": True}),
]
for claim, method in (("fista", fista), ("cyclic-cd", coordinates)):
    for text, form, vary, changes in OF_DATA:
        slip(fault(claim, form=form, vary=vary, iterations=200), method, text, **changes)
    slip(variant(claim, form="elastic-net", vary=[*REAL, "complex"]), method, "Every option of squared loss")
    slip(variant(claim, form="sparse-logistic", vary=REAL), method, "Every option of logistic loss")

slip(fault("fista", form="lasso"), fista, "No momentum, on data", momentum=lambda *_: 0)
slip(
    fault("fista", form="logistic"),
    fista,
    "Half the momentum, on data",
    momentum=lambda t, u: (t - 1) / u / 2,
)


@fault("cyclic-cd", form="lasso")
def frozen_zeros(task):
    """A coefficient that is 0 from the second sweep on is never visited again; only the end is returned."""
    visited = []
    sweeps = coordinates(task, order=lambda _, n: visited[-1] if len(visited) > 1 else range(n))
    for _ in range(task.horizon):
        x = next(sweeps)
        visited.append(np.flatnonzero(x))
    return x


CYCLIC, SPARSE = fault("cyclic-cd", form="lasso"), {"form": "lasso", "vary": ["start", "sparse", "intercept"]}
slip(CYCLIC, coordinates, "The last coordinate is never visited", order=lambda _, n: range(max(n - 1, 1)))
slip(CYCLIC, coordinates, "Half a step", stretch=0.5)
slip(CYCLIC, coordinates, "A step and a half", stretch=1.5)
slip(CYCLIC, coordinates, "Drawn with replacement", order=lambda task, n: task.rng.integers(n, size=n))
slip(CYCLIC, stale(coordinates), "The result is one epoch old")
slip(fault("cyclic-cd", **SPARSE), centred_columns, "Only stored rows get the mean", dropped="residual")
slip(fault("cyclic-cd", **SPARSE), centred_columns, "Only stored rows are in the norm", dropped="norm")
slip(fault("cyclic-cd", **SPARSE), centred_columns, "An empty column keeps its start", dropped="empty")
slip(variant("cyclic-cd", **SPARSE), centred_columns, "Sparse columns, centred without filling them")
slip(
    variant("cyclic-cd", form="lasso"),
    coordinates,
    "Shuffled for each epoch",
    order=lambda task, n: task.rng.permutation(n),
)

RANDOM = fault("random-cd", form="lasso")
slip(
    variant("random-cd", form="lasso"),
    coordinates,
    "n draws an epoch",
    order=lambda t, n: t.rng.integers(n, size=n),
)
slip(RANDOM, coordinates, "The last is never drawn", order=lambda t, n: t.rng.integers(max(n - 1, 1), size=n))
slip(RANDOM, coordinates, "One draw an epoch", order=lambda t, n: t.rng.integers(n, size=1))
