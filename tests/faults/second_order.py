"""Slips in the methods that search a line, and in Newton's. The solvers have no guards against 0/0."""

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from . import benign, fault, variant


def by_slopes(task, x, d):
    """The exact step along d, of either sign."""

    def slope(t):
        return task.grad(x + t * d) @ d

    far = -slope(0.0) / (task.beta * (d @ d))
    if not np.isfinite(far):
        return np.nan
    while slope(far) * slope(0.0) > 0:
        far *= 8
    return brentq(slope, 0.0, far, xtol=1e-300, rtol=1e-13, disp=False)


def by_values(task, x, d):
    return minimize_scalar(
        lambda t: task.value(x + t * d), (0.0, -(task.grad(x) @ d) / (task.beta * (d @ d)))
    ).x


def balls(task, search=by_slopes, short=1.0, long=None, half=2.0, gain=1.0, first=None, report="center"):
    """The formulas at the end of section 3.6.3."""
    alpha, beta, x = task.alpha, task.beta, task.x0
    g, kappa = task.grad(x), task.beta / task.alpha
    c, square = x - g / alpha, first or (1 - 1 / kappa) * (g @ g) / alpha**2
    while True:
        plus = x - short * g / beta
        x = plus + search(task, plus, c - plus) * (c - plus)
        g = task.grad(x)
        far, reach = x - g / (long or alpha), (g @ g) / alpha**2
        if reach < square / 2:
            c, square = far, reach * (1 - 1 / kappa)
        else:
            along = (square + (x - c) @ (x - c)) / (half * np.linalg.norm(far - c))
            c, square = (
                c + along * (far - c) / np.linalg.norm(far - c),
                square - gain * reach / kappa - along**2,
            )
        task.expose(squared_radius=square)
        yield c if report == "center" else x


@variant("geometric", "geometric-shrinks")
def geometric_as_printed(task):
    """The printed formulas, with Brent's method on the slope."""
    return balls(task)


@variant("geometric")
def geometric_searching_values(task):
    """A line search on values, good to eight digits."""
    return balls(task, by_values)


@variant("geometric")
def geometric_in_single_precision(task):
    """Reports its points as float32."""
    return (c.astype(np.float32) for c in balls(task))


@fault("geometric")
def geometric_without_a_line_search(task):
    """Takes the short step's end as the next point, which is gradient descent."""
    return balls(task, lambda *_: 0.0)


@fault("geometric")
def geometric_at_the_midpoint(task):
    """Takes the midpoint of the line in place of its minimiser."""
    return balls(task, lambda *_: 0.5)


@fault("geometric")
def geometric_long_step_by_beta(task):
    """The long step is ∇f/β."""
    return balls(task, long=task.beta)


@fault("geometric")
def geometric_short_step_by_alpha(task):
    """The short step is ∇f/α."""
    return balls(task, short=task.beta / task.alpha)


@fault("geometric")
def geometric_without_the_two(task):
    """The new centre is twice as far along."""
    return balls(task, half=1.0)


@fault("geometric")
def geometric_shrinks_by_the_whole_gradient(task):
    """R² loses ‖∇f‖²/α², with no 1/κ."""
    return balls(task, gain=task.beta / task.alpha)


@benign("geometric", caught_by="geometric-shrinks")
def geometric_forgets_the_descent(task):
    """R² never loses the ‖∇f‖²/(α²κ) that the short step earns."""
    return balls(task, gain=0.0)


def fletcher(g, previous):
    return (g @ g) / (previous @ previous)


def polak(g, previous):
    return g @ (g - previous) / (previous @ previous)


def conjugate(task, gamma, search=by_slopes, along="direction"):
    x = task.x0
    p = g = task.grad(x)
    while True:
        x = x + search(task, x, p) * p
        yield x
        g, previous = task.grad(x), g
        p = g + gamma(g, previous) * (p if along == "direction" else previous)


@variant("fletcher-reeves")
def fletcher_reeves_searching_values(task):
    """A line search on values, good to eight digits."""
    return conjugate(task, fletcher, by_values)


@variant("fletcher-reeves")
def fletcher_reeves_with_restarts(task):
    """Restarts when successive gradients are far from orthogonal, by Powell's rule."""
    return conjugate(task, lambda g, previous: fletcher(g, previous) * (abs(g @ previous) < 0.2 * (g @ g)))


@variant("polak-ribiere", "cg")
def polak_ribiere_plus(task):
    """γ is never negative."""
    return conjugate(task, lambda g, previous: max(polak(g, previous), 0))


@fault("fletcher-reeves", "polak-ribiere")
def conjugate_with_a_fixed_step(task):
    """The step is 1/β, with no line search."""
    return conjugate(task, fletcher, lambda *_: -1 / task.beta)


@fault("fletcher-reeves", "polak-ribiere")
def conjugate_stops_short(task):
    """The line search returns four fifths of the way to the minimiser."""
    return conjugate(task, polak, lambda *line: 0.8 * by_slopes(*line))


@fault("fletcher-reeves", "polak-ribiere")
def conjugate_ratio_upside_down(task):
    """γ = ‖g⁻‖²/‖g‖²."""
    return conjugate(task, lambda g, previous: fletcher(previous, g))


@fault("fletcher-reeves", "cg")
def conjugate_ratio_not_squared(task):
    """γ = ‖g‖/‖g⁻‖."""
    return conjugate(task, lambda g, previous: np.sqrt(fletcher(g, previous)))


@fault("cg")
def conjugate_with_the_wrong_sign(task):
    """p = g − γp."""
    return conjugate(task, lambda g, previous: -polak(g, previous))


@fault("cg")
def conjugate_to_the_last_gradient(task):
    """p = g + γg⁻, with the last gradient for the last direction."""
    return conjugate(task, fletcher, along="gradient")


NEWTON = ("newton", "newton-decrement")


def newton(task, step):
    x = task.x0
    while True:
        x = x - step(task.hessian(x), task.grad(x))
        yield x


@variant(*NEWTON)
def newton_by_the_inverse(task):
    """Inverts the Hessian."""
    return newton(task, lambda h, g: np.linalg.inv(h) @ g)


@variant(*NEWTON)
def newton_in_single_precision(task):
    """Reports its points as float32."""
    return (x.astype(np.float32) for x in newton(task, np.linalg.solve))


@variant(*NEWTON)
def newton_returning_its_last_point(task):
    """Owns its loop, and shows no point but the last."""
    x = task.x0
    for _ in range(task.horizon):
        x = x - np.linalg.solve(task.hessian(x), task.grad(x))
    return x


@fault(*NEWTON)
def newton_with_the_first_hessian(task):
    """The Hessian is computed once."""
    first = task.hessian(task.x0)
    return newton(task, lambda _, g: np.linalg.solve(first, g))


@fault(*NEWTON)
def newton_with_the_diagonal(task):
    """Divides by the Hessian's diagonal."""
    return newton(task, lambda h, g: g / h.diagonal())


@fault(*NEWTON)
def newton_slightly_damped(task):
    """The step is 0.999 of Newton's."""
    return newton(task, lambda h, g: 0.999 * np.linalg.solve(h, g))


@fault(*NEWTON)
def newton_with_a_fixed_ridge(task):
    """Adds 1e-8 to the Hessian's diagonal, whatever its scale."""
    return newton(task, lambda h, g: np.linalg.solve(h + 1e-8 * np.eye(len(g)), g))


@fault(*NEWTON)
def newton_multiplies(task):
    """Multiplies by the Hessian, not by its inverse."""
    return newton(task, lambda h, g: h @ g)


@fault(*NEWTON)
def newton_with_one_triangle(task):
    """Solves with the Cholesky factor once, not twice."""
    return newton(task, lambda h, g: np.linalg.solve(np.linalg.cholesky(h), g))
