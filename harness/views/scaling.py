"""Exponents fitted to the sweeps of a run. They are evidence to show, and never a verdict."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...problems.data import Array
from ..store.results import Results
from .comparison import cost_to_reach


@dataclass(frozen=True)
class Fit:
    """cost ≈ coefficient · value^exponent, by least squares on the logarithms."""

    algorithm: str
    guarantee: str
    parameter: str  # what `values` are: 1/ε, κ, n, ν or m + κ
    unit: str  # what `costs` count
    predicted: float
    values: Array
    costs: Array
    exponent: float
    coefficient: float


def fits(results: Results) -> list[Fit]:
    """One for each sweep in which at least three cases reached the accuracy."""
    found = []
    for sweep in results.run["sweeps"]:
        pair = "algorithm == @algorithm and guarantee == @guarantee"
        names = {"algorithm": sweep["algorithm"], "guarantee": sweep["guarantee"]}
        traces, rows = (table.query(pair, local_dict=names) for table in (results.traces, results.verdicts))
        points = [
            _point(
                sweep,
                point["value"],
                traces[traces["problem"] == point["problem"]],
                rows[rows["problem"] == point["problem"]],
            )
            for point in sweep["points"]
            if (traces["problem"] == point["problem"]).any()
        ]
        table = np.array([point for point in points if np.isfinite(point).all()])
        if len(table) >= 3:
            exponent, intercept = np.polyfit(np.log(table[:, 0]), np.log(table[:, 1]), 1)
            described = {name: sweep[name] for name in (*names, "parameter", "unit", "predicted")}
            fitted: dict[str, Any] = {"exponent": float(exponent), "coefficient": float(np.exp(intercept))}
            found.append(Fit(**described, values=table[:, 0], costs=table[:, 1], **fitted))
    return found


def _point(sweep: dict[str, Any], value: float, trace: Any, row: Any) -> tuple[float, float]:
    k, best = trace["k"].to_numpy(dtype=float), trace["best"].to_numpy()
    if sweep["accuracy"] is None:
        last = trace["measured"].iloc[-1]
        return (1 / last if last > 0 else np.inf), k[-1]
    cost = cost_to_reach(k, best, sweep["accuracy"] * best[0]) if best[0] > 0 else np.inf
    if sweep["unit"] != "iterations":
        cost *= component_gradients(row.iloc[0]) / json.loads(row["calls"].iloc[0])["iterations"]
    return value, cost


def component_gradients(row: Any) -> float:
    """The calls of a row's longest run, with a full gradient of a finite sum counted as its m components."""
    calls, m = json.loads(row["calls"] or "{}"), json.loads(row["constants"] or "{}").get("components", 1)
    full = sum(calls.get(name, 0) for name in ("grad", "hessp"))
    return m * full + sum(calls.get(name, 0) for name in ("stochastic_grad", "component_grad"))
