"""The constructions behind the lower bounds (Bubeck 2015, section 3.5), and one against last iterates."""

from typing import Annotated

import numpy as np
from annotated_types import Gt, Le

from .. import limits
from ..domains import Ball
from ..instance import Instance
from ..objectives.resisting import Chain, MaxCoordinate, Staircase
from ..optimum import Optimum
from ..parameters import Positive, Size
from ..problem import problem


@problem("tridiagonal")
def tridiagonal(n: Size | None = None, beta: Positive = 1.0, horizon: int = 100) -> Instance:
    """The quadratic of Theorem 3.14. It resists until t = (n − 1)/2; by default, for the whole run."""
    n = n or 2 * (horizon + 1) + 1
    solution = 1 - np.arange(1, n + 1) / (n + 1)
    certificate = Optimum.exact(solution, -beta / 8 * solution[0])
    witness = {"lower-smooth": {"t": (n - 1) // 2}} if n >= 3 else {}
    return Instance(Chain(n, beta / 4), np.zeros(n), certificate=certificate, witness=witness, notes={"n": n})


@problem("tridiagonal-strong")
def tridiagonal_strong(
    n: Size | None = None,
    kappa: Annotated[float, Gt(1), Le(1e16)] | None = None,
    alpha: Positive = 1.0,
    horizon: int = 100,
) -> Instance:
    """The quadratic of Theorem 3.15, cut to n coordinates: by default, enough to resist for the whole run."""
    kappa = kappa or 100.0
    root = np.sqrt(kappa)
    q = (kappa - 1) / (root + 1) ** 2  # (√κ − 1)/(√κ + 1), without its cancellation
    # The coordinates that the cut must keep beyond those reached, for the bound to survive it.
    spare = int(np.ceil(np.log(1 - (1 + root) ** 2 / (4 * kappa)) / (2 * np.log(q))))
    n = n or horizon + spare
    limits.enforce("dimension", n, "the n that this kappa needs")
    i = np.arange(1, n + 1)
    solution = q**i * np.expm1(2 * (n + 1 - i) * np.log(q)) / np.expm1(2 * (n + 1) * np.log(q))
    chain = Chain(n, alpha * (kappa - 1) / 4, alpha)
    return Instance(
        chain,
        np.zeros(n),
        certificate=Optimum.exact(solution, float(chain.value(solution))),
        witness={"lower-smooth-strong": {"t": n - spare + 1}} if n > spare else {},
        notes={"n": n},
    )


@problem("max-coordinate")
def max_coordinate(
    n: Size | None = None,
    lipschitz: Positive = 1.0,
    radius: Positive = 1.0,
    strong: bool = False,
    horizon: int = 100,
) -> Instance:
    """γ·max_i x_i + (α/2)‖x‖² on a ball, from Theorem 3.13. It resists until t = n.

    By default that is the whole run. `strong` picks the theorem's second half, with α = L/(2·radius).
    """
    n = n or horizon + 1
    gain = lipschitz / 2 if strong else lipschitz * np.sqrt(n) / (1 + np.sqrt(n))
    alpha = (lipschitz - gain) / radius
    return Instance(
        MaxCoordinate(gain, alpha),
        np.zeros(n),
        Ball(np.zeros(n), radius),
        certificate=Optimum.exact(np.full(n, -gain / (alpha * n)), -(gain**2) / (2 * alpha * n)),
        witness={"lower-lipschitz-strong" if strong else "lower-lipschitz": {"t": n}},
        notes={"n": n},
    )


@problem("staircase")
def staircase(
    n: Size | None = None,
    lipschitz: Positive = 1.0,
    radius: Positive = 1.0,
    strong: bool = False,
    horizon: int = 100,
) -> Instance:
    """A maximum of linear functions on which the last subgradient iterate is log k times worse than the mean.

    It is tuned to n steps. With `strong` it gains a quadratic term, and suits steps that fall as 1/k.
    """
    n = n or horizon
    j = np.arange(1, n + 2)
    if strong:
        lean, shares = 0.0, j / ((n + 1) ** 2 - j**2 + 2 * n) * (j > n / 2)
    else:
        lean, shares = np.sqrt(n) / (2 * n + 2), np.r_[1 / (2 * (n - j[: n - 1]) + 2), 1.0, 0.0]
    # Each riser takes what the treads below it leave of the Lipschitz constant.
    risers = lipschitz * np.sqrt((1 - lean**2) * np.cumprod(np.r_[1.0, 1 - shares[:-1] ** 2]))
    alpha = 1.2 * lipschitz / (radius * np.sqrt(n)) if strong else 0.0
    objective = Staircase(shares * risers, risers, lipschitz * lean, lipschitz * lean * radius, alpha)
    origin = np.zeros(n + 2)
    certificate = Optimum.exact(np.r_[origin[1:], -radius * (lean > 0)], 0.0)
    return Instance(objective, origin, Ball(origin, radius), certificate=certificate)
