"""Ways to declare a slip as one changed argument of a correct method."""

from functools import partial

import numpy as np

from ratebench.algorithms import algorithm


def slip(declare, method, text, /, batch=False, **changes):
    """Declare `method` with some of its keyword arguments changed. `text` describes the change."""

    def solver(task):
        return partial(method, **changes)(task)

    solver.__name__ = "_".join("".join(c if c.isalnum() else " " for c in text.lower()).split())
    solver.__doc__ = text
    declare(algorithm(f"slip {solver.__name__}", batch=True)(solver) if batch else solver)


def stale(method):
    """Each report is the one before."""

    def solver(task):
        yield task.x0
        yield from method(task)

    return solver


def single_precision(method):
    """Every oracle answers in float32 and every constant is a Python float, so the iterates are float32."""

    class Rounded:
        def __init__(self, task):
            self._task = task

        def __getattr__(self, name):
            member = getattr(self._task, name)
            if callable(member):
                return lambda *arguments: member(*arguments).astype(np.float32)
            return member.astype(np.float32) if name == "x0" else np.asarray(member).item()

    return lambda task: method(Rounded(task))


def to_boundary(task, x):
    """A projection onto a ball that rescales inner points too."""
    if task.domain.kind != "ball":
        return task.project(x)
    offset = x - task.domain.center
    return task.domain.center + task.domain.radius * offset / np.linalg.norm(offset, axis=-1, keepdims=True)


def unprojected(task, x):
    return x


def projected(task, x):
    return task.project(x)


def approximately(task, x):
    """Clips and renormalises for a simplex, and clips to the inscribed cube for a ball."""
    domain = task.domain
    if domain.kind == "simplex":
        return domain.total * np.maximum(x, 1e-300) / np.maximum(x, 1e-300).sum(axis=-1, keepdims=True)
    if domain.kind == "ball":
        half = domain.radius / np.sqrt(x.shape[-1])
        return np.clip(x, domain.center - half, domain.center + half)
    return task.project(x)


def only_on(kind, project):
    return lambda task, x: project(task, x) if task.domain.kind == kind else task.project(x)
