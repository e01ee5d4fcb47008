"""Nonlinear conjugate gradients: section 2.4.

The monograph proves no rate beyond quadratics, where `cg` applies. What holds on every smooth function is
the decrease of one exact step. It leaves g·p = ‖g‖² and ‖p‖² = ‖g‖² + γ²‖p⁻‖², so the reported points
alone tell how much the next step must gain.

A search that is off by a share δ loses only δ² of its own gain, but it turns the next direction, which then
loses δ. The turn shows in the reported points too, and is taken into account where δ² is within tolerance.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...problems.data import Array
from ..vocabulary.guarantee import Case, Guarantee, register
from ..vocabulary.measures import Block, Measure, Reading, objective_gap
from ..vocabulary.needs import Smooth, Unconstrained
from ..vocabulary.setting import Setting
from .descent_invariants import one_step

SLANT = 1e-3  # the most δ: the cosine between a step and the gradient at its end


def conjugate_descent(overlap: Callable[[Array, Array], np.floating]) -> Measure:
    """For γ = overlap(g, the last g) / ‖the last g‖²."""

    def start(setting: Setting) -> Callable[[Block], Reading]:
        previous, square = None, 0.0  # the last gradient, and ‖p‖²
        step = np.zeros_like(setting.instance.x0)  # the last one

        def promise(setting: Setting, block: Block, before: Array) -> Array:
            nonlocal previous, square, step
            gains = np.zeros(before.shape)
            for i, g in enumerate(setting.instance.objective.grad(block.before)[:, 0]):
                size = np.vdot(g, g)
                gamma = overlap(g, previous) / np.vdot(previous, previous) if previous is not None else 0.0
                span = np.sqrt(size) * np.linalg.norm(step)
                slant = min(abs(np.vdot(g, step)) / span, SLANT) if span else 0.0
                turn = abs(gamma) * slant * np.sqrt(size) * np.sqrt(square)  # |γ g·p⁻|
                previous, square = g if size else None, size + 2 * turn + gamma**2 * square
                slope, step = max(size - turn, 0.0), block.points[i, 0] - block.before[i, 0]
                gains[i] = slope * (slope / square) / (2 * setting.constants.beta) if size else 0.0
            return before - gains

        return one_step(promise).start(setting)

    return Measure(objective_gap.symbol, start)


def curved_valleys(_: int) -> Iterator[Case]:
    """Curvature near β along every line, where only an exact step gains enough; and curvature that varies."""
    yield Case("chebyshev", n=5, kappa=1.0001, beta=0.05, radius=3.0, shift=-1.0, iterations=2)
    yield Case("chebyshev", n=12, kappa=1.1, beta=1e4, radius=0.02, shift=3.0, iterations=4)
    yield Case("chebyshev", n=30, kappa=3.0, beta=1e-3, radius=50.0, shift=-2.0, iterations=10)
    yield Case("bowl", n=20, kappa=1e3, beta=300.0, radius=200.0, shift=1.5, iterations=18)
    yield Case("tridiagonal", n=101, beta=2e-4, iterations=50)
    yield Case("cubic", n=6, start=8.0, kappa=2.0, shift=1.0, f_scale=1e3, iterations=6)
    yield Case("logarithm", n=8, start=-0.75, kappa=100.0, shift=-1.0, x_scale=1e-3, iterations=15)
    yield Case("logistic", m=60, n=8, lam=0.01, seed=3, x0=3.0, f_scale=200.0, iterations=15)
    yield Case("logistic", m=80, n=30, kappa=1e3, lam=1e-4, seed=1, x0=-1.0, x_scale=40.0, iterations=50)


FLETCHER_REEVES = Guarantee(
    id="fletcher-reeves",
    source="Section 2.4, with the decrease of an exact line search",
    needs=(Unconstrained, Smooth),
    measure=conjugate_descent(lambda g, _: np.vdot(g, g)),
    formula=r"f(x_{k-1}) - f^* - \|g_{k-1}\|^4 / (2 \beta \|p_{k-1}\|^2)",
    bound=None,
    suite=(curved_valleys,),
    iterations=200,
    linear=True,
    breaks_down=True,
    calls=None,
    remark=(
        "One step, not a rate: claim cg as well. ‖p_k‖² = ‖g_k‖² + γ²‖p_(k−1)‖² with "
        "γ = ‖g_k‖²/‖g_(k−1)‖², from the gradients at the reported points. The line search must be exact, "
        "to about three digits. Restarts keep the bound."
    ),
)
POLAK_RIBIERE = replace(
    FLETCHER_REEVES,
    id="polak-ribiere",
    measure=conjugate_descent(lambda g, previous: np.vdot(g, g - previous)),
    remark=FLETCHER_REEVES.remark.replace("γ = ‖g_k‖²", "γ = g_k·(g_k − g_(k−1))"),
)

register(FLETCHER_REEVES, POLAK_RIBIERE)
