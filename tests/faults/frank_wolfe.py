"""Conditional gradient descent."""

from itertools import count

import numpy as np

from . import benign, fault, variant
from .making import single_precision, slip, stale

FAULT = fault("frank-wolfe")


def conditional(task, gamma=lambda s: 2 / (s + 1), oracle=lambda task, g: task.lmo(g), move=None):
    x = task.x0
    for s in count(1):
        y = oracle(task, task.grad(x))
        x = x + gamma(s) * (y - x) if move is None else move(x, y, gamma(s))
        yield x


def unscaled(task, g):
    """On an ℓ1 ball, the vertex at the largest |g_i|, whatever the widths."""
    if task.domain.kind != "l1-ball":
        return task.lmo(g)
    return task.lmo(g * (np.abs(g) == np.abs(g).max()))


slip(FAULT, conditional, "The linear oracle maximises", oracle=lambda task, g: task.lmo(-g))
slip(FAULT, conditional, "The linear oracle ignores the set's scaling", oracle=unscaled)
slip(FAULT, conditional, "The oracle is given only the signs", oracle=lambda task, g: task.lmo(np.sign(g)))
slip(FAULT, conditional, "The first step is 2/3: the index starts one late", gamma=lambda s: 2 / (s + 2))
slip(FAULT, conditional, "The first step is 2: the index starts one early", gamma=lambda s: 2 / s)
slip(FAULT, conditional, "Step 1/(s + 1)", gamma=lambda s: 1 / (s + 1))
slip(FAULT, conditional, "A constant step", gamma=lambda s: 1.0 if s == 1 else 0.1)
slip(FAULT, conditional, "Steps that fall as 1/s²", gamma=lambda s: 1 / s**2)
slip(FAULT, conditional, "The weights are swapped", move=lambda x, y, gamma: gamma * x + (1 - gamma) * y)
slip(FAULT, conditional, "x is not shrunk", move=lambda x, y, gamma: x + gamma * y)
slip(FAULT, stale(conditional), "The result is one step old")
slip(benign("frank-wolfe", caught_by="frank-wolfe-step"), conditional, "Step 1/s", gamma=lambda s: 1 / s)
slip(variant("frank-wolfe"), single_precision(conditional), "Everything in float32")


@variant("frank-wolfe")
def line_search(task):
    """The step is the better of 2/(s + 1) and half of it."""
    x = task.x0
    for s in count(1):
        y = task.lmo(task.grad(x))
        x = min((x + gamma / (s + 1) * (y - x) for gamma in (2, 1)), key=task.value)
        yield x
