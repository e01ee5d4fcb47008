"""Polytopes and other convex bodies, against closed forms and other solvers."""

from math import factorial, log, pi

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import linprog, nnls
from support import instance

from ratebench.harness import check
from ratebench.problems import InputError
from ratebench.problems.domains import Ball, Box, L1Ball, bodies
from ratebench.problems.domains.polytope import Polytope, polytope, volume_and_centroid

seeded = settings(max_examples=25, derandomize=True, deadline=None)


def random_polytope(seed, n, scale=1.0):
    rng = np.random.default_rng(seed)
    a = np.vstack([np.eye(n), -np.eye(n), rng.standard_normal((2 * n, n))]) @ rng.standard_normal((n, n))
    return Polytope.of(a, scale * (rng.uniform(0.2, 2, 4 * n) + a @ rng.standard_normal(n))), rng


@seeded
@given(st.integers(0, 99), st.sampled_from([1, 2, 3, 6, 12]), st.sampled_from([1e-8, 1.0, 1e8]))
def test_projection_meets_its_optimality_conditions(seed, n, scale):
    body, rng = random_polytope(seed, n, scale)
    points = body.center + scale * rng.standard_normal((3, n)) * [[0.1], [10], [1e4]]
    for x, nearest in zip(points, body.project(points), strict=True):
        slack, size = body.b - body.a @ nearest, np.linalg.norm(nearest) + scale
        assert slack.min() >= -1e-13 * size
        faces = body.a[slack <= 1e-9 * size]
        residual = nnls(faces.T, x - nearest)[1] if len(faces) else np.linalg.norm(x - nearest)
        assert residual <= 1e-9 * np.linalg.norm(x - nearest)


@seeded
@given(st.integers(0, 99), st.sampled_from([1, 2, 3, 6, 12]), st.sampled_from([1e-8, 1.0, 1e8]))
def test_linear_oracle_reach_and_separation(seed, n, scale):
    body, rng = random_polytope(seed, n, scale)
    g = rng.standard_normal(n)
    vertex = body.lmo(g)
    assert_allclose(g @ vertex / scale, linprog(g, body.a, body.b / scale, bounds=(None, None)).fun, 1e-7)
    assert np.linalg.norm(vertex - body.center) <= body.reach(body.center) * (1 + 1e-12)
    assert body.separate(body.center) is None
    outside = 2 * vertex - body.center
    w = body.separate(outside)
    assert w @ (body.lmo(-w) - outside) < 0


def test_a_right_triangle():
    body = polytope((2,), a=((-1.0, 0.0), (0.0, -2.0), (4.0, 3.0), (0.0, 0.0)), b=(0.0, 0.0, 12.0, 1.0))
    assert_allclose([body.inradius(), body.diameter(), bodies.log_volume(body)], [1, 5, log(6)], 1e-9)
    assert_allclose(body.rescaled(3).middle(), [3, 3])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"a": ((1.0, 0.0), (0.0, 1.0), (1.0, 1.0))}, "not bounded"),
        ({"a": ((1.0, 0.0), (-1.0, 0.0), (0.0, 1.0))}, "not bounded"),
        ({"a": ((1.0, 0.0), (-1.0, 0.0), (2.0, 0.0))}, "not bounded"),
        ({"a": ((1.0, 0.0), (-1.0, 0.0), (0.0, 1.0)), "b": -1.0}, "not bounded|empty"),
        ({"a": ((0.0, 0.0),), "b": -1.0}, "empty"),
        ({"b": -1.0}, "empty or flat"),
        ({"b": 0.0}, "empty or flat"),
        ({"a": ((1.0,),)}, "rows with 2 numbers"),
        ({"b": (1.0, 2.0)}, "b has 2 numbers, but a has 3 rows"),
    ],
)
def test_bad_polytopes_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        polytope((2,), **keys)


def test_the_centroid_of_a_pyramid_is_a_quarter_of_the_way_up():
    vertices = np.array([[1, 1, 0], [1, -1, 0], [-1, 1, 0], [-1, -1, 0], [0, 0, 6.0]])
    log_volume, centroid = volume_and_centroid(vertices)
    assert_allclose([np.exp(log_volume), *centroid], [8, 0, 0, 1.5], atol=1e-12)


@pytest.mark.parametrize(
    ("body", "volume"),
    [
        (Box(np.zeros(3), np.array([1.0, 2, 3])), 6),
        (L1Ball(np.array([1.0, 2, 3])), 8),
        (Ball(np.ones(3), 2.0), 32 * pi / 3),
        (polytope((8,), b=(0.0,) * 8 + (1.0,)), 1 / factorial(8)),
        (Polytope.of(np.vstack([np.eye(5), -np.eye(5)]), np.arange(1.0, 11)), 7 * 9 * 11 * 13 * 15),
    ],
)
def test_volumes_and_separation(body, volume):
    assert_allclose(bodies.log_volume(body), log(volume), atol=1e-9)
    points = body.middle() + np.random.default_rng(0).standard_normal((30, *body.shape)) * body.inradius()
    for x, w in zip(points, bodies.separate(body, points), strict=True):
        assert (bodies.separate(body, x) is None) == (body.violation(x) == 0) == (not w.any())
        assert w @ (body.lmo(-w) - x) <= 0


def test_a_pyramid_whose_apex_is_cut_off_is_certified():
    built = instance("pyramid", n=3, domain={"use": "box", "lower": 0.5, "upper": (1.0, 2.0, 3.0)})
    rows = np.column_stack([built.objective.slopes, -np.ones(4)])
    expected = linprog(
        [0, 0, 0, 1], rows, np.zeros(4), bounds=[(0.5, 1), (0.5, 2), (0.5, 3), (None, None)]
    ).fun
    assert_allclose(built.interval, expected, 1e-9)


@pytest.mark.parametrize("method", ["pgd", "frank-wolfe", "subgradient", "fista"])
def test_other_theorems_hold_on_a_polytope(method):
    domain = {"use": "polytope", "a": [[1, 4], [-3, 1], [0.5, -2], [1, 0]], "b": [2, 0.5, 0.4, 0.1]}
    problem = {"use": "ridge", "m": 20, "n": 2, "domain": domain}
    assert set(check(method, problems=[problem], iterations=50).verdicts.status) == {"holds"}
