"""ModOpt's FISTA, as a generator that advances the library's solver by one iteration at a time."""

from importlib.metadata import version

import pytest

from ratebench.harness import check

algorithms = pytest.importorskip("modopt.opt.algorithms")
gradient = pytest.importorskip("modopt.opt.gradient")
proximity = pytest.importorskip("modopt.opt.proximity")


def unused(x):
    raise AssertionError("ModOpt asks for this operator, but FISTA does not call it")


def fista(task, p_lazy=1.0):
    def get_grad(x):
        grad.grad = task.grad(x)

    grad = gradient.GradParent(task.x0.copy(), op=unused, trans_op=unused, get_grad=get_grad, verbose=False)
    prox = proximity.ProximityParent(lambda v, extra_factor: task.prox(v, extra_factor), cost=unused)
    step = float(1 / task.beta)  # ModOpt calls the step beta_param
    solver = algorithms.ForwardBackward(
        task.x0, grad, prox, None, step, auto_iterate=False, progress=False, p_lazy=p_lazy
    )
    while True:
        solver.iterate(max_iter=1)
        # The theorem is about the prox step's result. x_final is the extrapolated point, often infeasible.
        yield solver._x_new


@pytest.mark.skipif(version("modopt") != "1.7.2", reason="the fault is known in this release")
def test_the_default_momentum_breaks_the_bound():
    """It computes t = p + √(q + 4t²)/2 with p = 1, where FISTA has (1 + √(1 + 4t²))/2."""
    with pytest.raises(AssertionError, match="fista is violated"):
        check(fista, "fista").assert_holds()


def test_p_lazy_of_one_half_restores_it():
    check(fista, "fista", options={"p_lazy": 0.5}).assert_holds()
