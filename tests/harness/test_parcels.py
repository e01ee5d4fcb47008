"""Objects arrive whole in another process."""

import threading
from multiprocessing import Pipe

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from support.cli import run

from ratebench.harness import load
from ratebench.harness.processes.parcels import LARGE, PIECE, Parcel

NEAR_A_LIMIT = st.builds(
    int.__add__, st.sampled_from([1, LARGE // 16, (LARGE + PIECE) // 16]), st.integers(-1, 1)
)


def carried(thing):
    ours, theirs = Pipe()
    with ours, theirs:
        sender = threading.Thread(target=Parcel.of(thing).send, args=[ours])
        sender.start()
        arrived = Parcel.receive(theirs).unpacked()
        sender.join()
    return arrived


@settings(max_examples=30, derandomize=True)
@given(st.lists(st.tuples(NEAR_A_LIMIT, st.sampled_from(["C", "F", "strided"]), st.booleans()), max_size=3))
def test_arrays_keep_their_values_and_whether_they_are_writable(shapes):
    arrays = []
    for rows, layout, writable in shapes:
        array = np.random.default_rng(rows).random((rows, 4))[:, ::2]
        arrays.append(array if layout == "strided" else array.copy(layout))
        arrays[-1].flags.writeable = writable or layout == "strided"
    outer, inner = carried((arrays, Parcel.of(arrays)))
    for arrived in (outer, inner.unpacked()):
        for sent, got in zip(arrays, arrived, strict=True):
            assert np.array_equal(sent, got) and sent.flags.writeable == got.flags.writeable


def test_a_builder_that_overwrites_its_data_spoils_no_other_problem(tmp_path):
    mine = """
        import numpy as np
        from ratebench.problems import Function, Instance, Optimum, problem
        from ratebench.problems.readers import read_regression

        @problem("spoiler", reads=read_regression)
        def spoiler(data, seed: int = 0):
            data.targets[:] = 0
            f = Function(lambda x: x @ x / 2, lambda x: x, beta=1.0)
            return Instance(f, np.ones(1), certificate=Optimum.exact(np.zeros(1), 0.0))
    """
    entries = [
        entry
        for lam in range(1, 17)
        for entry in (
            f"{{use: 'mine.py:spoiler', data: d.csv, seed: {lam}}}",
            f"{{use: ridge, data: d.csv, lam: {lam}}}",
        )
    ]
    config = f"iterations: 1\nalgorithms: [gd]\nproblems: [{', '.join(entries)}]"
    run(
        tmp_path,
        config,
        "--jobs",
        1,
        "--no-cache",
        files={"mine.py": mine, "d.csv": "x,y\n1,2\n-1,-2\n1,3\n-1,-3\n"},
    )
    rows = load(tmp_path / "results/study").verdicts.query(
        "guarantee == 'gd' and problem.str.startswith('ridge')"
    )
    lams = rows.problem.str.extract(r"lam=(\d+)")[0].astype(float)
    assert len(rows) == 16
    np.testing.assert_allclose(rows.optimum_high, 6.5 / 2 - 2.5**2 / (2 * (1 + lams)))
