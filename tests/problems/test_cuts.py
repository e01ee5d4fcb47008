"""MAXCUT and quadratic maximisation: relaxations, maxima and generators."""

import pickle
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import instance

from ratebench.problems.errors import InputError


@pytest.mark.parametrize(
    ("keys", "relaxation", "maximum"),
    [
        ({"graph": "cycle", "n": 5}, 2.5 * (1 + np.cos(np.pi / 5)), 4),
        ({"graph": "complete", "n": 7}, 49 / 4, 12),
        ({"graph": "clebsch"}, 32, 32),
        ({"graph": "planted", "n": 9, "density": 0.0}, 20, 20),
        ({"data": "networkx:petersen"}, 12.5, 12),
        ({"data": "networkx:petersen", "f_scale": 1e-8}, 12.5e-8, 12e-8),
        ({"density": 0.0}, 0, 0),
        ({"n": 1}, 0, 0),
    ],
)
def test_graphs_with_known_values(keys, relaxation, maximum):
    built = pickle.loads(pickle.dumps(instance("maxcut", **keys)))
    low, high = built.interval
    assert low <= relaxation <= high <= low * (1 + 1e-7)
    assert built.objective.maximum == pytest.approx((maximum, maximum), rel=1e-12, abs=0)


def test_the_value_is_the_weight_of_the_cut():
    graph, built = nx.karate_club_graph(), instance("maxcut", data="networkx:karate_club")
    signs = built.optimum.point
    weight = nx.cut_size(graph, np.flatnonzero(signs > 0).tolist(), weight="weight")
    assert -built.total(signs) == weight
    assert built.objective.maximum == (weight, built.interval[1])
    assert built.notes["maximum"] == "bracketed"


@given(st.integers(0, 10**6), st.integers(1, 8), st.integers(-8, 8))
def test_any_symmetric_form_is_enumerated_and_its_relaxation_certified(seed, n, exponent):
    half = 10.0**exponent * np.random.default_rng(seed).standard_normal((n, n))
    matrix, noise = half + half.T, 1e-12 * 10.0**exponent
    form = instance("hypercube", data=matrix).objective
    best = max(np.array(signs) @ matrix @ signs for signs in product([-1, 1], repeat=n))
    assert form.maximum == pytest.approx((best, best), abs=noise)
    relaxation = form.relaxation
    gram = relaxation.vectors @ relaxation.vectors.T
    np.testing.assert_allclose(gram.diagonal(), 1)
    assert np.vdot(matrix, gram) >= relaxation.low
    assert np.linalg.eigvalsh(np.diag(relaxation.dual) - matrix)[0] >= 0
    assert best - noise <= relaxation.dual.sum() == relaxation.high <= relaxation.low + 1e6 * noise


@pytest.mark.parametrize(
    ("use", "keys", "message"),
    [
        ("maxcut", {"data": "networkx:bull", "n": 5}, "describe a generated graph"),
        ("maxcut", {"graph": "cycle", "density": 0.5}, "density is for"),
        ("maxcut", {"graph": "clebsch", "n": 10}, "16 vertices"),
        ("maxcut", {"n": 10**6}, "memory"),
        ("maxcut", {"x_scale": 2.0}, "leave out x_scale"),
        ("maxcut", {"domain": {"use": "box"}}, "leave out domain"),
        ("hypercube", {"data": np.triu(np.ones((3, 3)))}, "not symmetric"),
        ("hypercube", {"data": np.eye(3), "rank": 2}, "describe a generated matrix"),
    ],
)
def test_bad_keys_are_refused(use, keys, message):
    with pytest.raises(InputError, match=message):
        instance(use, **keys)
