"""torch.optim.SGD with step 1/β is gradient descent, in double and in single precision."""

import pytest

from ratebench.harness import check

torch = pytest.importorskip("torch")


def sgd(task, dtype="float64"):
    x = torch.tensor(task.x0.astype(dtype))
    optimizer = torch.optim.SGD([x], lr=1 / task.beta)
    while True:
        x.grad = torch.tensor(task.grad(x.numpy()).astype(dtype))
        optimizer.step()
        yield x  # in its own type, which sets the rounding that the verdict allows


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_sgd_holds(dtype):
    check(sgd, ["gd", "gd-sharp"], options={"dtype": dtype}).assert_holds()
