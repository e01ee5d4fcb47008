"""PyProximal's FISTA, which owns its loop and reports through a callback."""

import pytest

from ratebench.harness import check

pyproximal = pytest.importorskip("pyproximal")


class Oracles(pyproximal.ProxOperator):
    """Serves as both terms: the solver takes the gradient of one and the prox of the other."""

    def __init__(self, task):
        super().__init__(hasgrad=True)
        self.grad, self.prox = task.grad, task.prox

    def __call__(self, x):
        return 0.0  # with a fixed step and no tolerance, values are only logged


def fista(task, acceleration="fista"):
    f = g = Oracles(task)
    pyproximal.optimization.primal.ProximalGradient(
        f, g, task.x0, tau=1 / task.beta, niter=task.horizon, acceleration=acceleration, callback=task.report
    )


@pytest.mark.parametrize("acceleration", ["fista", "vandenberghe"])
def test_both_momentum_rules_hold(acceleration):
    check(fista, "fista", options={"acceleration": acceleration}).assert_holds()
