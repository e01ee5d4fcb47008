"""Slips in the centre of gravity method, exact and sampled. The solvers have no guards."""

import numpy as np
from scipy.spatial import ConvexHull, HalfspaceIntersection

from ratebench.algorithms.algorithm import algorithm

from . import benign, fault, variant


def cuts(task, *, separate=True, uphill=False, keep="best"):
    """An oracle for cuts, and a list that holds the point to report."""
    report, lowest = [task.x0], np.inf

    def cut(x):
        nonlocal lowest
        w = task.separate(x) if separate else None
        if w is None or keep == "unchecked":
            value = task.value(x)
            if value < lowest:
                report[0], lowest = x, value
        return w if w is not None else -task.grad(x) if uphill else task.grad(x)

    return cut, report


def centroid(vertices):
    if vertices.shape[1] == 1:
        return vertices.mean(axis=0), np.ptp(vertices)
    mean = vertices.mean(axis=0)
    rounded, factor = np.linalg.qr(vertices - mean)
    faces = rounded[ConvexHull(rounded, qhull_options="QJ").simplices]
    volumes = np.abs(np.linalg.det(faces)) / np.prod(np.arange(1, len(mean) + 1))
    offset = volumes @ faces.sum(axis=1) / (len(mean) + 1) / volumes.sum()
    return mean + offset @ factor, volumes.sum() * abs(np.linalg.det(factor))


def gravity(task, centre=None, through_origin=False, remember=True, stale=False, **oracle):
    cut, report = cuts(task, **oracle)
    a, b, inside, previous = task.normals, task.offsets, task.domain.middle(), None
    while True:
        if len(inside) == 1:
            ends = b / a[:, 0]
            vertices = np.array([[ends[a[:, 0] < 0].max()], [ends[a[:, 0] > 0].min()]])
        else:
            rounded, factor = np.linalg.qr(a / (b - a @ inside)[:, None])
            found = HalfspaceIntersection(np.column_stack([rounded, -np.ones(len(a))]), 0 * inside)
            vertices = inside + np.linalg.solve(factor, found.intersections.T).T
        x, volume = centroid(vertices)
        x = centre(vertices) if centre else x
        w = cut(x)
        task.expose(log_volume=np.log(volume))
        yield report[0]
        w, previous = previous if stale and previous is not None else w, w
        if not remember:
            a, b = task.normals, task.offsets
        a, b = np.vstack([a, w]), np.append(b, 0.0 if through_origin else w @ x)
        inside = (x + vertices[(vertices @ w).argmin()]) / 2


@variant("center-of-gravity", "center-of-gravity-cut")
def gravity_in_plain_coordinates(task):
    """Keeps every cut, in the problem's own coordinates."""
    return gravity(task)


@fault("center-of-gravity")
def gravity_keeps_the_wrong_side(task):
    """Keeps the half on which f rises."""
    return gravity(task, uphill=True)


@fault("center-of-gravity")
def gravity_forgets_old_cuts(task):
    """Cuts the whole domain each time, not what remains of it."""
    return gravity(task, remember=False)


@fault("center-of-gravity")
def gravity_cuts_through_the_origin(task):
    """The cut is w·x ≤ 0, not w·(x − c) ≤ 0."""
    return gravity(task, through_origin=True)


@fault("center-of-gravity")
def gravity_with_a_stale_gradient(task):
    """Cuts with the gradient of the iteration before."""
    return gravity(task, stale=True)


@fault("center-of-gravity")
def middle_of_the_bounding_box(task):
    """Queries the middle of the bounding box, not the centroid."""
    return gravity(task, centre=lambda v: (v.min(axis=0) + v.max(axis=0)) / 2)


@benign("center-of-gravity", caught_by="center-of-gravity-cut")
def mean_of_the_vertices(task):
    """Queries the mean of the vertices, not the centroid."""
    return gravity(task, centre=lambda v: v.mean(axis=0))


def batched(solver):
    return algorithm(solver.__name__, batch=True)(solver)


def sampled(task, *, uphill=False, separate=True, remember=True, size=None, steps=3):
    """Hit-and-run in the metric of the samples, for a batch of seeds."""
    best, rng = task.x0, task.rng
    seeds, n = best.shape
    size, lowest = size or task.radius, np.full(seeds, np.inf)
    a = np.tile(np.vstack([np.eye(n), -np.eye(n)]), (seeds, 1, 1))
    b = a @ best[..., None] + size
    points = best[..., None] + size * rng.uniform(-1, 1, (seeds, n, 24))
    while True:
        c = points.mean(axis=-1)
        w = task.separate(c) * separate
        feasible, values = ~w.any(axis=-1), task.value(c)
        better = feasible & (values < lowest)
        best, lowest = np.where(better[:, None], c, best), np.where(better, values, lowest)
        yield best
        w = np.where(feasible[:, None], -task.grad(c) if uphill else task.grad(c), w)[:, None]
        kept = None if remember else 2 * n
        a, b = np.hstack([a[:, :kept], w]), np.hstack([b[:, :kept], w @ c[..., None]])
        spread, heights = points - c[..., None], w @ (points - c[..., None])
        order = np.argsort(heights > 0, axis=-1, kind="stable")
        order = np.take_along_axis(order, np.arange(24) % (heights <= 0).sum(axis=-1, keepdims=True), -1)
        points = np.take_along_axis(points, order, -1)
        for _ in range(steps):
            direction = spread @ rng.standard_normal((24, 24))
            haste = a @ direction / np.maximum(b - a @ points, 1e-300)
            back, forth = 1 / haste.min(axis=1, keepdims=True), 1 / haste.max(axis=1, keepdims=True)
            points = points + (back + (forth - back) * rng.random(back.shape)) * direction


@variant("random-center-of-gravity")
@batched
def walk_along_differences(task):
    """Draws its directions from combinations of the samples, and never changes coordinates."""
    return sampled(task)


@fault("random-center-of-gravity")
@batched
def walk_keeps_the_wrong_side(task):
    """Keeps the half on which f rises."""
    return sampled(task, uphill=True)


@fault("random-center-of-gravity")
@batched
def walk_never_separates(task):
    """The separation oracle is never asked."""
    return sampled(task, separate=False)


@fault("random-center-of-gravity")
@batched
def walk_forgets_old_cuts(task):
    """Walks in the first cube with the latest cut alone."""
    return sampled(task, remember=False)


@fault("random-center-of-gravity")
@batched
def walk_never_moves(task):
    """Filters the first samples by each cut, and draws no new ones."""
    return sampled(task, steps=0)


@fault("random-center-of-gravity")
@batched
def walk_in_the_unit_cube(task):
    """The first cube has half-width 1, whatever R is."""
    return sampled(task, size=1.0)
