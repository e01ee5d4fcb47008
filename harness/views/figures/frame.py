"""The part of the plane that a convergence plot shows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ....problems.data import Array
from .curves import Curve

SMALLEST, LARGEST = 1e-200, 1e200
HEADROOM = 1e7  # how far a bound, or a diverging curve, may stretch the axis beyond the rest
CLOSE_UP = 1e3  # how far below its bound a curve is followed, once it has come to touch it


@dataclass(frozen=True)
class Frame:
    low: float
    high: float
    floor: Curve | None  # whose noise floor is shaded: the curve that comes nearest to its own

    cropped: bool = False  # the curves go on below the frame

    def inside(self, values: Array) -> Array:
        """Zero is drawn just above the lower edge. A diverging curve leaves through the upper one."""
        lowest = self.low * (1e-30 if self.cropped else (self.high / self.low) ** 0.012)
        return np.clip(values, lowest, self.high * 1e30)

    def pinned(self, value: float) -> float:
        """For a mark that must be seen."""
        return min(max(value, self.low), self.high)

    def near(self, values: Array) -> Array:
        """For a line that may leave the frame."""
        return np.clip(values, self.low * 1e-30, self.high * 1e30)


def _positive(arrays: Iterable[Array]) -> Array:
    values = np.concatenate(list(arrays))
    return np.clip(values[np.isfinite(values) & (values > 0)], SMALLEST, LARGEST)


def at_floor(curves: Sequence[Curve]) -> bool:
    """Whether nothing was measured but rounding noise."""
    return all((curve.measured <= curve.floor).all() for curve in curves)


def frame(curves: Sequence[Curve]) -> Frame:
    """Follows the measured curves down to the noise floor, and takes in the bounds that are in reach."""
    measured = _positive(np.maximum(curve.measured, curve.floor) for curve in curves)
    bounds = _positive(np.maximum(curve.bound, curve.floor) for curve in curves)
    if not len(measured):
        measured = bounds if len(bounds) else np.ones(1)
    starts = _positive(curve.measured[:1] for curve in curves).max(initial=0)
    promised = _positive(curve.bound[:1] for curve in curves).min(initial=LARGEST)
    top = min(measured.max(), max(starts, promised) * HEADROOM)
    high = bounds[at_floor(curves) | (bounds <= top * HEADROOM)].max(initial=top)
    low = min(bounds.min(initial=LARGEST), measured.min(), high)

    margin = max(10 ** (0.04 * (np.log10(high) - np.log10(low))), 1.25)
    low, high = max(low, high * 1e-100) / margin, high * margin
    nearest, depth = min(curves, key=_clearance), bounds.min(initial=LARGEST) / CLOSE_UP
    touches = any(curve.row["ratio"] > 0.9 and curve.row["at"] > 3 for curve in curves)
    visible = all(curve.measured.max() > depth for curve in curves)
    if touches and visible and not is_linear(curves) and max(10 * low, nearest.floor.max()) < depth < high:
        return Frame(float(depth), float(high), None, cropped=True)
    if nearest.floor.max() > low:
        return Frame(float(low / max(margin, 2)), float(max(high, 100 * low)), nearest)
    return Frame(float(low), float(high), None)


def _clearance(curve: Curve) -> tuple[float, float]:
    with np.errstate(all="ignore"):
        least = np.nan_to_num(np.fmin(curve.measured, curve.bound) / curve.floor, nan=np.inf).min()
    return max(least, 1), -curve.k[-1]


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


def is_linear(curves: Sequence[Curve], by: str = "iterations") -> bool:
    """Whether these belong on semi-log axes. Against component gradients, one linear rate is enough."""
    rates = [curve for curve in curves if curve.kind != "lower"] or curves
    return (any if by == "components" else all)(curve.theorem["linear"] for curve in rates)
