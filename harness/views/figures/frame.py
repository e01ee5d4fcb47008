"""The part of the plane that a convergence plot shows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ....problems.data import Array
from .curves import Curve

SMALLEST, LARGEST = 1e-200, 1e200
HEADROOM = 1e7  # how far a bound, or a diverging curve, may stretch the axis beyond the rest


@dataclass(frozen=True)
class Frame:
    low: float
    high: float
    shows_floor: bool

    def inside(self, values: Array) -> Array:
        """Zero is drawn just above the lower edge, and an overflow on the upper one."""
        return np.clip(values, self.low * (self.high / self.low) ** 0.012, self.high)

    def near(self, values: Array) -> Array:
        """For a line that may leave the frame."""
        return np.clip(values, self.low * 1e-30, self.high * 1e30)


def _positive(arrays: Iterable[Array]) -> Array:
    values = np.concatenate(list(arrays))
    return np.clip(values[np.isfinite(values) & (values > 0)], SMALLEST, LARGEST)


def frame(curves: Sequence[Curve]) -> Frame:
    """Follows the measured curves down to the noise floor, and takes in the bounds that are in reach."""
    measured = _positive(np.maximum(curve.measured, curve.floor) for curve in curves)
    bounds = _positive(np.maximum(curve.bound, curve.floor) for curve in curves)
    if not len(measured):
        measured = bounds if len(bounds) else np.ones(1)
    starts = _positive(np.maximum(curve.measured, curve.bound)[:1] for curve in curves)
    top = min(measured.max(), starts.max(initial=0) * HEADROOM or LARGEST)
    exact = all((curve.measured <= curve.floor).all() for curve in curves)
    high = bounds[exact | (bounds <= top * HEADROOM)].max(initial=top)
    low = min(bounds.min(initial=LARGEST), measured.min(), high)
    low = min(low, float(_positive(curve.floor for curve in curves).max(initial=0)) or low) if exact else low
    floor = _positive(curve.floor for curve in curves).max(initial=0)
    margin = max(10 ** (0.04 * (np.log10(high) - np.log10(low))), 1.25)
    low, high = max(low, high * 1e-100) / margin, high * margin
    shows_floor = bool(floor > low)
    return Frame(float(low / margin if shows_floor else low), float(high), shows_floor)


def last_of_interest(curves: Sequence[Curve], costs: Sequence[Array]) -> float:
    """Where a linear axis ends: some way after all that is drawn has sunk into the noise floor."""
    alive = [
        cost[
            (np.maximum(curve.measured, curve.bound) > 2 * curve.floor)
            | (curve.k == curve.row["first_violation"])
        ]
        for curve, cost in zip(curves, costs, strict=True)
    ]
    end = max(cost.max() for cost in costs)
    return float(min(end, 1.3 * np.concatenate(alive).max(initial=0) + 2) if any(map(len, alive)) else end)


def is_linear(curves: Sequence[Curve]) -> bool:
    """Whether these belong on semi-log axes."""
    rates = [curve for curve in curves if curve.kind != "lower"] or curves
    return all(curve.theorem["linear"] for curve in rates)
