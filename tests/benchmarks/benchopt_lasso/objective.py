import numpy as np
from benchopt import BaseObjective


class Objective(BaseObjective):
    name = "lasso"
    parameters = {"lam": [0.1]}

    def set_data(self, features, targets, beta):
        self.features, self.targets, self.beta = features, targets, beta

    def get_objective(self):
        return {"features": self.features, "targets": self.targets, "beta": self.beta, "lam": self.lam}

    def get_one_result(self):
        return {"x": np.zeros(self.features.shape[1])}

    def evaluate_result(self, x):
        residual = self.features @ x - self.targets
        return {"value": residual @ residual / (2 * len(residual)) + self.lam * np.abs(x).sum()}
