"""ISTA and FISTA in plain NumPy, recording nothing. As a script, it runs the grid on ./data.npy."""

import numpy as np

LAMS = [0.5, 0.2, 0.1, 0.05, 0.02, 0.01]


def bare_fista(features, targets, lam, beta, iterations, accelerated=True):
    x = z = np.zeros(features.shape[1])
    t, step = 1.0, 1 / (beta * len(targets))
    for _ in range(iterations):
        v = z - step * (features.T @ (features @ z - targets))
        x, previous = np.sign(v) * np.maximum(np.abs(v) - lam / beta, 0), x
        t, old = (1 + (1 + 4 * t * t) ** 0.5) / 2, t
        z = x + (old - 1) / t * (x - previous) if accelerated else x
    return x


if __name__ == "__main__":
    table = np.load("data.npy")
    features, targets = np.ascontiguousarray(table[:, :-1]), table[:, -1].copy()
    beta = np.linalg.eigvalsh(features @ features.T)[-1] / len(targets)
    for lam in LAMS:
        for accelerated in (False, True):
            bare_fista(features, targets, lam, beta, 2000, accelerated)
