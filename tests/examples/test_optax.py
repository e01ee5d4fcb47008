"""optax.sgd with Nesterov's momentum is the accelerated method for strongly convex functions."""

import numpy as np
import pytest

from ratebench.harness import check

optax = pytest.importorskip("optax")
jax = pytest.importorskip("jax")


@jax.jit
def update(x, g, state, step, momentum):
    """The constants are arguments, so that this is compiled once for each dimension."""
    updates, state = optax.sgd(step, momentum, nesterov=True).update(g, state)
    return optax.apply_updates(x, updates), state


def nesterov(task):
    root = np.sqrt(task.beta / task.alpha)
    step, momentum = 1 / task.beta, (root - 1) / (root + 1)
    x = jax.numpy.asarray(task.x0)  # float32, unless JAX is set otherwise
    state = optax.sgd(step, momentum, nesterov=True).init(x)
    while True:
        g = task.grad(x).astype(x.dtype)
        # The parameters are the extrapolated point. The theorem is about the gradient step from it.
        yield np.asarray(x) - float(step) * g
        x, state = update(x, g, state, step, momentum)


def test_nesterov_holds():
    check(nesterov, "agd-strong", iterations=500).assert_holds()
