"""Slips in path following."""

import numpy as np
from support import instance, path

from . import benign, fault, variant


def rise(nu):
    return 1 + 1 / (13 * np.sqrt(nu))


def newton(task, x, t):
    return task.barrier_solve(x, t * task.grad(x) + task.barrier_grad(x))


def follow(task, factor=None, step=newton, t=None):
    """The textbook loop, with no guard."""
    x, t = task.x0, t or task.t0
    while True:
        t *= factor or rise(task.nu)
        x = x - step(task, x, t)
        yield x


def takes_the_closed_form_first_step(solver):
    """Minimising x on [0, 1], where F′ = 1/(1 − x) − 1/x and F″ = 1/x² + 1/(1 − x)²."""
    started = []

    def watched(task):
        started.extend([task.x0[0], task.t0 * rise(2)])
        return solver(task)

    (reached,) = path(watched, "ipm", instance("corner", n=1), 1)
    x, t = started
    np.testing.assert_allclose(reached, x - (t + 1 / (1 - x) - 1 / x) / (x**-2 + (1 - x) ** -2), rtol=1e-12)


@fault("ipm")
def missing_root(task):
    """t rises by 1/(13ν), not 1/(13√ν)."""
    return follow(task, 1 + 1 / (13 * task.nu))


@fault("ipm")
def slow_schedule(task):
    """t rises by 1/(15√ν)."""
    return follow(task, 1 + 1 / (15 * np.sqrt(task.nu)))


@fault("ipm")
def root_in_the_numerator(task):
    """t rises by √ν/13, from a misplaced parenthesis."""
    return follow(task, 1 + 1 / 13 * np.sqrt(task.nu))


@fault("ipm")
def falling_t(task):
    """t falls, as it does in phase one."""
    return follow(task, 2 - rise(task.nu))


@fault("ipm")
def t_starts_at_one(task):
    """t_0 never reaches the solver."""
    return follow(task, t=1.0)


@fault("ipm")
def t_from_phase_one(task):
    """t_0 is 1/ν², whatever the scale of c, as the printed phase one has it."""
    return follow(task, t=task.nu**-2.0)


@fault("ipm")
def cost_negated(task):
    """The cost has the wrong sign."""
    return follow(task, step=lambda task, x, t: newton(task, x, -t))


@benign("ipm", caught_by="ipm-decrement")
def barrier_gradient_left_out(task):
    """The step is along the scaled cost alone, which is affine scaling."""
    return follow(task, step=lambda task, x, t: task.barrier_solve(x, t * task.grad(x)))


@fault("ipm")
def hessian_not_divided_by_t(task):
    """The gradient is that of c·x + F/t, but the Hessian that of F."""
    return follow(task, step=lambda task, x, t: newton(task, x, t) / t)


@fault("ipm")
def stale_hessian(task):
    """The Hessian is factored once, at the start."""
    start = task.x0.copy()
    return follow(
        task, step=lambda task, x, t: task.barrier_solve(start, t * task.grad(x) + task.barrier_grad(x))
    )


@fault("ipm")
def equalities_ignored(task):
    """The Newton step is taken in the whole space."""

    def step(task, x, t):
        return np.linalg.solve(task.barrier_hessian(x), t * task.grad(x) + task.barrier_grad(x))

    return follow(task, step=step)


@fault("ipm")
def absolute_regularisation(task):
    """1e-8 is added to the Hessian's diagonal, whatever its scale."""
    return follow(task, step=lambda task, x, t: multipliers(task, x, t, 1e-8))


@fault("ipm")
def absolute_tolerance(task):
    """It stops once ν/t is below 1e-6, whatever the scale of c."""
    for k, x in enumerate(follow(task)):
        yield x
        if task.nu / (task.t0 * rise(task.nu) ** k) < 1e-6:
            return


@fault("ipm")
def mean_reported(task):
    """The mean of the iterates is reported."""
    total = 0
    for k, x in enumerate(follow(task), 1):
        total = total + x
        yield total / k


@benign("ipm", caught_by="ipm-decrement")
def constant_twelve(task):
    """t rises by 1/(12√ν), which Newton's method still keeps up with."""
    return follow(task, 1 + 1 / (12 * np.sqrt(task.nu)))


@benign("ipm", caught_by=takes_the_closed_form_first_step)
def t_raised_after_the_step(task):
    """Each step uses the t of the step before."""
    return follow(task, t=task.t0 / rise(task.nu))


def multipliers(task, x, t, ridge=0.0):
    a, gradient = task.equalities, t * task.grad(x) + task.barrier_grad(x)
    hessian = task.barrier_hessian(x) + ridge * np.eye(len(x))
    size = np.sqrt(np.abs(hessian).max())
    system = np.block([[hessian, size * a.T], [size * a, np.zeros((len(a), len(a)))]])
    return np.linalg.solve(system, np.r_[gradient, np.zeros(len(a))])[: len(x)]


@variant("ipm")
def lagrange_multipliers(task):
    """It solves the Newton system with its equalities by LU, with no guard."""
    return follow(task, step=multipliers)


@variant("ipm")
def single_precision_reports(task):
    """Points are reported as float32."""
    return (x.astype(np.float32) for x in follow(task))


@variant("ipm")
def long_steps(task):
    """t is multiplied by 10, and damped Newton steps recentre, until t has grown by 1e8."""
    x = task.x0
    for t in task.t0 * 10.0 ** np.arange(1, 9):
        decrement = 1.0
        while decrement > 0.1:
            step = newton(task, x, t)
            decrement = np.sqrt(abs(step @ (t * task.grad(x) + task.barrier_grad(x))))
            x = x - step / (1 + decrement)
        yield x
