import numpy as np
from benchopt import BaseDataset


class Dataset(BaseDataset):
    name = "saved"

    def get_data(self):
        table = np.load("data.npy")
        features = np.ascontiguousarray(table[:, :-1])
        beta = np.linalg.eigvalsh(features @ features.T)[-1] / len(table)
        return {"features": features, "targets": table[:, -1].copy(), "beta": beta}
