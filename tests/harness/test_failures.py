"""Nothing is lost when a solver, the run or the disk fails."""

import gzip
import json
import random
import signal
import subprocess
import sys
import time

import psutil
import pytest
from support.cli import COMMAND, bench, environment, gone, run, tables, until, write

from ratebench.harness import load

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's signals and resource limits")

BAD = """
    import ctypes, os, signal, sys

    def raises(task): raise ValueError("no luck")
    def spins(task):
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        while True: pass
    def hoards(task):
        heap = []
        while True: heap.append(bytearray(10**7))
    def exits(task): sys.exit(0)
    def vanishes(task): os._exit(0)
    def killed(task): os.kill(os.getpid(), signal.SIGKILL)
    def crashes(task): ctypes.string_at(0)
    def interrupts(task): raise KeyboardInterrupt
"""
CAUSES = {
    "raises": "ValueError: no luck",
    "spins": "timed out after 3 s",
    "hoards": "memory",
    "exits": "exit(0)",
    "vanishes": "exit(0)",
    "killed": "signal 9",
    "crashes": "signal 11",
    "interrupts": "KeyboardInterrupt",
}
# Each run leaves a line in `log`, and waits while the file `hold` exists and four cells are done.
COUNTING = """
    import os, time
    from helper import FACTOR

    def descent(task):
        with open("log", "a") as file:
            file.write("x\\n")
        while os.path.exists("hold") and os.path.getsize("log") > 8:
            time.sleep(0.01)
        x = task.x0
        while True:
            x = x - FACTOR * task.grad(x) / task.beta
            yield x
"""
SOLVER = {"mine.py": COUNTING, "helper.py": "FACTOR = 1.0", "d.csv": "a,y\n1,2\n2,3\n4,9\n"}
STUDY = """
    problems: [{use: ridge, data: d.csv, lam: [1, 2, 3, 4, 5, 6, 7, 8]}]
    algorithms: [{use: "mine.py:descent", claims: gd}]
"""


def start(folder, *flags):
    words = [*COMMAND, "run", "study.yaml", "--no-report", "--jobs", "2", *flags]
    return subprocess.Popen(
        words, cwd=folder, env=environment(), stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )


def runs(folder):
    """How many cells ran since this was last asked."""
    count = len((folder / "log").read_text().split()) if (folder / "log").exists() else 0
    (folder / "log").unlink(missing_ok=True)
    return count


def journalled(folder):
    file = folder / "results/study/.cells"
    return file.read_bytes().count(b"\n") if file.exists() else 0


def test_one_cells_failure_costs_that_cell_alone(tmp_path):
    entries = [{"use": f"bad.py:{name}", "claims": "gd", "label": name} for name in CAUSES]
    config = json.dumps({"timeout": 3, "problems": ["huber"], "algorithms": ["agd", *entries, "fista"]})
    done = run(tmp_path, config, "--limit", "memory=2e8", "--jobs", 2, files={"bad.py": BAD})
    assert done.returncode == 3
    verdicts = load(tmp_path / "results").verdicts.set_index("algorithm")
    assert verdicts.status.tolist() == ["holds", *["error"] * len(CAUSES), "holds"]
    assert all(cause in verdicts.reason[name] for name, cause in CAUSES.items()), verdicts.reason.tolist()
    (log,) = (tmp_path / "results/study/logs").glob("raises*")
    assert 'raise ValueError("no luck")' in log.read_text()


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_run_leaves_the_last_results_and_no_worker_and_resumes(tmp_path, how):
    run(tmp_path, STUDY, files=SOLVER)
    before, _ = tables(tmp_path / "results/study"), runs(tmp_path)
    (tmp_path / "hold").touch()
    process = start(tmp_path)
    until(lambda: 3 <= journalled(tmp_path) <= 4 and (tmp_path / "log").stat().st_size >= 12)
    if how == signal.SIGINT:
        second = run(tmp_path, STUDY)
        assert second.returncode == 2
        assert "another run is writing" in second.stderr
    workers = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(how)
    assert b"Traceback" not in process.communicate(timeout=60)[1]
    until(lambda: all(map(gone, workers)))
    assert tables(tmp_path / "results/study") == before
    (tmp_path / "hold").unlink()
    finished, _ = journalled(tmp_path), runs(tmp_path)
    assert run(tmp_path, STUDY, "--resume").returncode == 0
    assert runs(tmp_path) == 8 - finished
    assert tables(tmp_path / "results/study") == before


def test_what_a_solver_does_to_its_process_does_not_reach_the_next_cell(tmp_path):
    solvers = """
        import os, sys, warnings

        def vandal(task):
            sys.stdout.close()
            os.chdir("/")
            warnings.simplefilter("error")
            yield 0 * task.x0

        def victim(task):
            print(open("study.yaml").read())
            warnings.warn("harmless")
            yield 0 * task.x0
    """
    config = "problems: [huber]\nalgorithms: [{use: ['s.py:vandal', 's.py:victim'], claims: gd}]"
    assert run(tmp_path, config, "--jobs", 1, files={"s.py": solvers}).returncode == 0


def test_resume_is_keyed_on_parameters_data_and_source_and_is_never_the_default(tmp_path):
    def ran(config, *flags, **files):
        run(tmp_path, config, *flags, files={name.replace("_", "."): text for name, text in files.items()})
        return runs(tmp_path)

    write(tmp_path, SOLVER)
    assert [ran(STUDY), ran(STUDY), ran(STUDY, "--resume")] == [8, 8, 0]
    assert ran(STUDY.replace("8]", "9]"), "--resume") == 1
    assert ran(STUDY, "--resume", d_csv="a,y\n1,2\n2,3\n4,8\n") == 8
    assert ran(STUDY, "--resume", helper_py="FACTOR = 3.0") == 8
    assert set(load(tmp_path / "results").verdicts.status) == {"violated"}


@pytest.mark.exhaustive
def test_a_run_killed_at_a_random_moment_resumes_to_the_same_bytes(tmp_path):
    config = "problems: [{use: lasso, m: 9, n: 9, seed: [1, 2, 3, 4]}, huber]\nalgorithms: [ista, fista]"
    begun = time.monotonic()
    run(tmp_path, config, "--out", "whole")
    duration, rng = time.monotonic() - begun, random.Random(0)
    for trial in range(20):
        process = start(tmp_path, "--out", f"out{trial}")
        until((tmp_path / f"out{trial}").exists)  # the start-up before this writes nothing
        time.sleep(rng.uniform(0, duration / 2))
        process.kill()
        process.communicate()
        assert run(tmp_path, config, "--out", f"out{trial}", "--resume").returncode == 0
        assert tables(tmp_path / f"out{trial}/study") == tables(tmp_path / "whole/study")


def test_results_are_whole_even_if_the_run_died_while_moving_them_into_place(tmp_path):
    run(tmp_path, "problems: [huber]\nalgorithms: [gd]")
    run(tmp_path, "problems: [huber]\nalgorithms: [agd]", "--out", "new")
    folder = tmp_path / "results/study"
    (tmp_path / "new/study").rename(folder / ".staged")
    (folder / ".staged/traces.csv").replace(folder / "traces.csv")
    assert set(load(folder).verdicts.algorithm) == set(load(folder).traces.algorithm) == {"agd"}


def test_a_full_disk_leaves_the_last_results_intact(tmp_path):
    run(tmp_path, STUDY, files=SOLVER)
    before = tables(tmp_path / "results/study")
    full = run(tmp_path, STUDY, ulimit="-f 30")
    assert full.returncode == 3
    assert "--resume" in full.stderr
    assert tables(tmp_path / "results/study") == before
    finished, _ = journalled(tmp_path), runs(tmp_path)
    assert run(tmp_path, STUDY, "--resume").returncode == 0
    assert 0 < runs(tmp_path) == 8 - finished < 8


BOMB = "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1]\n" + "".join(
    f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(12)
)
MANY = str(list(range(1, 200)))


@pytest.mark.parametrize(
    ("limit", "config"),
    [
        ("config-bytes", "algorithms: [gd]\n" + "#" * 2 * 10**6),
        ("config-nodes", BOMB),
        ("cells", f"algorithms: [gd]\nproblems: [{{use: lasso, m: {MANY}, n: {MANY}, seed: {MANY}}}]"),
        (
            "cells",
            f"algorithms: [gd, agd, cg, ista, fista, pgd]\nproblems: [{{use: lasso, m: {MANY}, n: {MANY}}}]",
        ),
        ("iterations", "algorithms: [gd]\niterations: 1e11"),
        ("dimension", "algorithms: [gd]\nproblems: [{use: ridge, data: wide.svm}]"),
        ("file-bytes", "algorithms: [gd]\nproblems: [{use: ridge, data: big.gz}]"),
        ("memory", "algorithms: [gd]\nproblems: [{use: ridge, m: 1e6, n: 1e6}]"),
        ("memory", "algorithms: [gd]\nproblems: [{use: quadratic, n: 1e5}]"),
        ("memory", "algorithms: [sgd]\nproblems: [svm]\nrepeats: 1e7"),
    ],
    ids=lambda value: value[:12],
)
def test_each_limit_refuses_under_a_cap_of_2_gb_and_10_seconds(tmp_path, limit, config):
    (tmp_path / "big.gz").write_bytes(gzip.compress(b"1 1:1\n" * 10**6) * 500 * (limit == "file-bytes"))
    done = run(tmp_path, config, files={"wide.svm": "1 99999999999:1\n2 1:1\n"}, ulimit="-v 1953125 -t 10")
    assert done.returncode == 2
    assert f"--limit {limit}" in done.stderr


@pytest.mark.parametrize("slip", ["task.grad(task.x0[:0])", "task.x0[99]"])
def test_a_solvers_traceback_shows_its_own_lines_alone(tmp_path, slip):
    write(tmp_path, {"mine.py": f"def solver(task):\n    yield {slip}\n"})
    printed = bench("check", "mine.py:solver", "--claims", "gd", "--problem", "huber", cwd=tmp_path).stdout
    (frame,) = [line for line in printed.splitlines() if line.startswith('  File "')]
    assert 'mine.py", line 2' in frame and slip in printed
