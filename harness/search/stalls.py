"""Short runs that go on for longer, on the same instance.

A solver that stalls, circles or settles at a wrong point does so on ordinary instances, far below its bound.
Climbing passes these by, and the fault shows only once the bound has fallen to where the solver stopped.
"""

from math import log

import numpy as np

from ..judging.judge import bound_at
from .climbing import Climb
from .trials import Trial

DEEP = 1e-7  # the factor by which a linear rate is followed down
RISING = 1.05  # from the middle third of a run to its last, of a ratio that is worth following
LOOKS, MOST_RUNS = 40, 8


def prolong(climb: Climb, longest: int) -> None:
    """Each of the two kinds of run gets twice `longest` iterations in all."""
    short = [
        trial for trial in climb.trials if trial.length <= climb.short < longest and trial.ratios[-1] > 0
    ]
    _follow_bounds(climb, short, longest)
    _follow_ratios(climb, short, longest)


def _depth(climb: Climb, trial: Trial, longest: int) -> int:
    """The first k at which the bound has fallen by `DEEP`; 0 if there is none up to `longest`."""
    assert trial.setting is not None
    k = np.unique(np.geomspace(1, longest, 30).round())
    try:
        bound = bound_at(climb.bench.guarantee, k[:, None], trial.setting.constants)[:, 0]
    except Exception:  # a user's own formula, past the k that it was written for
        return 0
    return int(next(iter(k[bound <= DEEP * bound[0]]), 0))


def _follow_bounds(climb: Climb, trials: list[Trial], longest: int) -> None:
    """Instances that are so well conditioned that a linear rate runs its whole course."""
    guarantee, left, runs = climb.bench.guarantee, 2 * longest, 0
    if guarantee.bound is None or guarantee.horizon_dependent:
        return
    for trial in climb.rng.sample(trials, min(len(trials), LOOKS)):
        if trial.length < (length := _depth(climb, trial, longest)) <= left:
            left, runs = left - length, runs + 1
            climb.offer(climb.bench.run(trial.family, trial.values, length), breeds=False)
        if climb.suspect or runs == MOST_RUNS:
            return


def _due(trial: Trial) -> float:
    """The k at which the ratio would reach 1, if it went on rising as a power of k."""
    k, ratios = trial.length, trial.ratios
    if k < 5 or len(ratios) <= k:
        return np.inf
    third, two_thirds = k // 3, 2 * k // 3
    middle, late = ratios[third + 1 : two_thirds + 1].max(), ratios[two_thirds + 1 :].max()
    if not 0 < RISING * middle < late < 1:
        return np.inf
    power = log(late / middle) / log(k / two_thirds)
    return k * np.exp(min(-log(late) / power, 20.0))


def _follow_ratios(climb: Climb, trials: list[Trial], longest: int) -> None:
    """Instances on which the measure is gaining on the bound, the most promising first."""
    left, waiting = 2 * longest, {trial: due for trial in trials if (due := _due(trial)) < np.inf}
    for _ in range(MOST_RUNS + 4):
        if not waiting or climb.suspect:
            return
        trial = min(waiting, key=lambda trial: waiting[trial] / trial.length)
        length = min(max(3 * trial.length, round(1.5 * waiting.pop(trial))), longest)
        if length <= left:
            left, longer = left - length, climb.bench.run(trial.family, trial.values, length)
            climb.offer(longer, breeds=False)
            if length < longest and (due := _due(longer)) < np.inf:
                waiting[longer] = due
