"""Problems f(x) + g(Kx) + h(x)."""

from collections.abc import Callable
from functools import partial

from ...guarantees.added.splitting_terms import Coupled, CoupledSmooth, OneTerm, ThreeTerms, TwoTerms
from ...vocabulary.setting import Need
from ..genes import Draw
from .family import Budget, Entry, Family, entry, scales, shift

Keys = dict[str, object]


def _each(name: str, count: int, gene: Callable[[str], float]) -> float | tuple[float, ...]:
    """Up to three numbers, which the problem repeats over its coordinates."""
    values = tuple(gene(f"{name} {i}") for i in range(min(count, 3)))
    return values[0] if len(set(values)) == 1 else values


def _f(draw: Draw, n: int) -> Keys:
    keys: Keys = {
        side: _each(side, n, lambda name: draw.size(name, 0.01, 10.0, 0.0, 0.0, 1.0, role="fine"))
        for side in ("below", "above")
    }
    keys["start"] = _each("start", n, lambda name: draw.number(name, -2.0, 2.0, 1.0, 0.0, -1.0))
    keys["alpha"] = draw.size("alpha", 1e-3, 10.0, 0.1, role="fine") * draw.one_of("curved", 1, 0, 0)
    if draw.one_of("walled", False, True):
        keys["room"] = _each("room", n, lambda name: draw.size(name, 0.01, 2.0, 0.0, 0.0))
    return keys | {"n": n, "tau": draw.size("tau", 0.03, 30.0, 1.0), "shift": shift(draw), **scales(draw)}


def _g(draw: Draw, m: int) -> Keys:
    return {
        "low": _each("low", m, lambda name: draw.number(name, -1.0, 0.5, -1.0, 0.0)),
        "high": _each("high", m, lambda name: draw.number(name, 0.5, 1.0, 1.0)),
        "kink": _each("kink", m, lambda name: draw.number(name, -3.0, 3.0, 0.0, 0.0, 0.0, -30.0, 30.0)),
        "dual": _each("dual", m, lambda name: draw.number(name, -1.0, 1.0, 0.0, 1.0, -1.0)),
        "width": draw.size("width", 0.01, 10.0, 0.0, 0.0) * draw.one_of("rounded", 0, 0, 1),
        "y0": draw.number("y0", -1.0, 1.0, 0.0) * draw.one_of("warm", 0, 0, 1),
        "fill": draw.size("fill", 0.05, 1.0, 1.0, 1.0) if draw.one_of("inside", False, False, True) else 1.0,
    }


def _h(draw: Draw, n: int) -> Keys:
    return {
        "beta": draw.size("beta", 0.01, 30.0, 1.0, 0.0),
        "knee": draw.size("knee", 0.01, 2.0, 1.0, role="fine") if draw.one_of("huber", False, True) else None,
        "tilt": _each("tilt", n, lambda name: draw.number(name, -3.0, 3.0, 0.0, 0.0)),
    }


def line(draw: Draw, smooth: bool) -> Entry:
    return entry("planted-split", **_f(draw, 1), **_g(draw, 1), **(_h(draw, 1) if smooth else {}))


def turned(draw: Draw, smooth: bool, matrix: bool) -> Entry:
    n = draw.dimension("n", 1, 4, 150)
    m = draw.dimension("rows", 1, 4, 150) if matrix else n
    keys = _f(draw, n) | _g(draw, m) | (_h(draw, n) if smooth else {})
    if matrix:
        spread = draw.size("spread", 0.01, 1.0, 1.0, 0.0, role="fine")
        keys |= {"rows": m, "norm": draw.size("norm", 0.03, 30.0, 1.0), "spread": spread}
    return entry("planted-split", **keys, turn=draw.whole("turn", 0, 99) or None)


def bilinear(draw: Draw, matrix: bool) -> Entry:
    """Near its saddle point this is the game ⟨Kx, y⟩, in which only the method itself damps the circling."""
    n = draw.dimension("n", 1, 3, 150)
    keys: Keys = {"n": n, "tau": draw.size("tau", 0.1, 10.0, 1.0), **scales(draw)}
    keys["start"] = _each("start", n, lambda name: draw.number(name, -0.3, 0.3, 0.1, 0.0))
    keys["dual"] = _each("dual", n, lambda name: draw.number(name, -0.3, 0.3, 0.0, 0.1))
    keys["alpha"] = draw.size("alpha", 1e-3, 1.0, 0.01, role="fine") * draw.one_of("curved", 1, 0)
    keys["fill"] = draw.size("fill", 0.05, 1.0, 1.0, 1.0)
    keys |= {"rows": n, "spread": draw.size("spread", 0.1, 1.0, 1.0)} if matrix else {}
    return entry("planted-split", **keys, turn=draw.whole("turn", 0, 99) or None)


def alone(draw: Draw) -> Entry:
    return entry("planted-split", **_f(draw, draw.dimension("n", 1, 2, 1100)), low=0.0, high=0.0)


def _families(need: Need, smooth: bool, matrix: bool) -> list[tuple[tuple[Need, ...], Family]]:
    mixed = "a matrix of any shape and norm" if matrix else "a rotated g"
    return [
        ((need,), Family("kinked terms of one variable", partial(line, smooth=smooth), 60)),
        ((need,), Family(f"kinked terms with {mixed}", partial(turned, smooth=smooth, matrix=matrix), 60)),
        ((need,), Family("bilinear games", partial(bilinear, matrix=matrix), 25, drawn=0.6)),
    ]


FAMILIES: list[tuple[tuple[Need, ...], Family]] = [
    *_families(Coupled, smooth=False, matrix=True),
    *_families(CoupledSmooth, smooth=True, matrix=True),
    *_families(TwoTerms, smooth=False, matrix=False),
    *_families(ThreeTerms, smooth=True, matrix=False),
    ((OneTerm,), Family("kinked functions with a wall", alone, 60)),
]
BUDGETS: list[tuple[Need, Budget]] = [
    *((need, Budget(120, 20, 4.0)) for need in (Coupled, CoupledSmooth, TwoTerms, ThreeTerms)),
    (OneTerm, Budget(60, 20, 4.0)),
]
