"""The public files, against values computed without ratebench and against other libraries' readers."""

import numpy as np
import pandas as pd
import pytest
from scipy import io, optimize, sparse
from sklearn.datasets import load_svmlight_file

from ratebench.problems import readers


@pytest.fixture
def cases(shared, references):
    def of(problem):
        found = [(str(shared / "data" / r["file"]), r) for r in references if r["problem"] == problem]
        assert found
        return found

    return of


def test_data_sets(cases):
    for path, reference in cases("lasso"):
        data, size = readers.read_regression(path), reference["size"]
        if path.endswith(".csv"):
            expected = pd.read_csv(path, sep=None, engine="python").to_numpy()[:, :-1]
        else:
            expected = load_svmlight_file(path)[0].toarray()
        np.testing.assert_allclose(sparse.csr_array(data.features).toarray(), expected, rtol=1e-14)
        assert data.features.shape == (size["m"], size["n"])
        assert data.notes.get("labels") == reference["params"].get("labels")
        assert data.notes.get("target") == reference["params"].get("target")
        assert abs(data.features.T @ data.targets).max() / size["m"] == pytest.approx(reference["lam_max"])


def test_linear_programs(cases):
    for path, reference in cases("lp"):
        lp = readers.read_lp(path)
        constraints = optimize.LinearConstraint(lp.rows, lp.row_lower, lp.row_upper)
        result = optimize.milp(lp.cost, constraints=constraints, bounds=optimize.Bounds(lp.lower, lp.upper))
        assert result.fun + lp.constant == pytest.approx(reference["published"], rel=1e-9)
        assert [*lp.rows.shape, lp.rows.nnz] == [
            reference["size"][k] for k in ("rows", "columns", "nonzeros")
        ]


def test_semidefinite_programs(cases):
    for path, reference in cases("sdp"):
        sdp = readers.read_sdp(path)
        assert (len(sdp.cost), list(sdp.sizes)) == (reference["size"]["m"], reference["size"]["blocks"])
        listed = np.loadtxt(path, skiprows=4)
        for number, (size, block) in enumerate(zip(sdp.sizes, sdp.blocks, strict=True), 1):
            entries = listed[listed[:, 1] == number]
            matrix, _, i, j = (entries[:, :4].astype(int) - [0, 0, 1, 1]).T
            for column in (i * size + j, j * size + i) if size > 0 else (i,):
                assert block[matrix, column].tolist() == entries[:, 4].tolist()
            assert block.nnz == ((entries[:, 4] != 0) * np.where(i == j, 1, 2)).sum()


def test_graphs(cases):
    for path, reference in cases("maxcut"):
        weights, size = readers.read_graph(path).weights, reference["size"]
        assert (weights.shape[0], weights.nnz) == (size["vertices"], 2 * size["edges"])
        assert (weights.sum(), weights.data.min()) == (2 * size["total_weight"], size["weight_min"])
        assert (weights != weights.T).nnz == 0


def test_matrices(cases):
    for path, reference in cases("quadratic"):
        matrix = readers.read_matrix(path).toarray()
        np.testing.assert_array_equal(matrix, io.mmread(path).toarray())
        assert -np.linalg.solve(matrix, np.ones(len(matrix))).sum() / 2 == pytest.approx(reference["value"])
