import numpy as np
from benchopt import BaseSolver
from benchopt.stopping_criterion import NoCriterion


class Solver(BaseSolver):
    """ISTA or FISTA, with every iterate scored."""

    name = "proximal"
    parameters = {"accelerated": [False, True]}
    stopping_criterion = NoCriterion(strategy="callback")

    def get_next(self, iterations):
        return iterations + 1

    def set_objective(self, features, targets, beta, lam):
        self.problem = features, targets, 1 / (beta * len(targets)), lam / beta

    def run(self, callback):
        features, targets, step, level = self.problem
        self.x = z = np.zeros(features.shape[1])
        t = 1.0
        while callback():
            v = z - step * (features.T @ (features @ z - targets))
            self.x, previous = np.sign(v) * np.maximum(np.abs(v) - level, 0), self.x
            t, old = (1 + (1 + 4 * t * t) ** 0.5) / 2, t
            z = self.x + (old - 1) / t * (self.x - previous) if self.accelerated else self.x

    def get_result(self):
        return {"x": self.x}
