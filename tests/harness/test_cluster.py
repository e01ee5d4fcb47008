"""The Dask engine, on a real scheduler and workers on the loopback interface."""

import json
import subprocess
import sys

import psutil
import pytest
from support.cli import COMMAND, environment, run, tables, until, write

from ratebench.harness import load

pytest.importorskip("distributed")

# Each run notes its process, and waits for as long as the file `hold` exists.
SOLVER = """
    import os, signal, time
    from helper import step

    def descent(task, folder):
        open(f"{folder}/ran-{os.getpid()}", "w").close()
        while os.path.exists(f"{folder}/hold"):
            time.sleep(0.01)
        x = task.x0
        while True:
            x = x - step(task) * task.grad(x)
            yield x

    def assassin(task):
        os.kill(os.getppid(), signal.SIGKILL)
        time.sleep(60)
"""
FILES = {
    "mine.py": SOLVER,
    "helper.py": "step = lambda task: 1 / task.beta",
    "d.csv": "a,b,y\n1,0,2\n2,1,3\n4,7,9\n",
}


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers, whose working folder holds none of the user's files."""
    home = tmp_path / "elsewhere"
    home.mkdir()
    common = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        "s.json",
    ]

    def dask(*words):
        command = [sys.executable, "-m", "dask", *words, *common]
        return subprocess.Popen(command, cwd=home, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    processes = [
        dask("scheduler", "--port", "0"),
        *(dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)),
    ]
    try:
        text = until(lambda: (home / "s.json").exists() and (home / "s.json").read_text().endswith("}"))
        yield text and json.loads((home / "s.json").read_text())["address"], processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_worker_killed_in_mid_run_changes_no_byte(tmp_path, cluster):
    address, workers = cluster
    mine = {"use": "mine.py:descent", "claims": "gd", "folder": str(tmp_path), "label": "mine"}
    problems = [{"use": "ridge", "data": "d.csv", "lam": [1, 2, 3, 4, 5, 6]}, "huber"]
    config = json.dumps(
        {"iterations": 50, "repeats": 32, "problems": problems, "algorithms": [mine, "agd", "sgd"]}
    )
    write(tmp_path, {"study.yaml": config, **FILES, "hold": ""})
    words = [
        *COMMAND,
        "run",
        "study.yaml",
        "--no-report",
        "--engine",
        "dask",
        "--scheduler",
        address,
        "--out",
        "far",
    ]
    process = subprocess.Popen(
        words, cwd=tmp_path, env=environment(), stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
    busy = int(until(lambda: list(tmp_path.glob("ran-*")))[0].name[4:])
    for name in FILES:  # from here on, the workers cannot have read them from disk
        (tmp_path / name).unlink()
    next(worker for worker in workers if worker.pid == psutil.Process(busy).ppid()).kill()
    (tmp_path / "hold").unlink()
    output = process.communicate(timeout=300)
    assert process.returncode == 0, output
    assert run(tmp_path, config, "--out", "near", files=FILES).returncode == 0
    assert tables(tmp_path / "far/study") == tables(tmp_path / "near/study")


def test_on_a_local_cluster_a_cell_that_keeps_killing_workers_becomes_an_error(tmp_path):
    config = "problems: [huber]\nalgorithms: [agd, {use: 'mine.py:assassin', claims: gd}, fista]"
    patience = {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "1"}
    assert run(tmp_path, config, "--engine", "dask", "--jobs", 2, files=FILES, env=patience).returncode == 3
    verdicts = load(tmp_path / "results").verdicts
    assert verdicts.status.tolist() == ["holds", "error", "holds"]
    assert "killing" in verdicts.reason[1]
