"""Programs that speak the line protocol."""

import re
import shlex
import shutil
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.cli import bench, run, write

from ratebench.harness import check, load
from ratebench.harness.foreign.wire import decoded, encoded
from ratebench.problems import InputError

PYTHON = f"{shlex.quote(sys.executable)} -S -E"
CLIENT = """
    import os, sys, time

    def ask(*words, flush=True):
        print(*words, flush=flush)
        return (sys.stdin.readline() or sys.exit()).split()

    def numbers(*words):
        return [float(word) for word in ask(*words)]

    def descend(x):
        (beta,) = numbers("@get beta")
        return [a - g / beta for a, g in zip(x, numbers("@grad", *x))]

    def steps():
        x = descend(numbers("@get x0"))
        while ask("@report", *x) == ["1"]:
            x = descend(x)

    def ahead():
        (beta,), (horizon,), x = numbers("@get beta"), numbers("@get horizon"), numbers("@get x0")
        g = numbers("@grad", *x)
        for left in reversed(range(int(horizon))):
            x = [a - b / beta for a, b in zip(x, g)]
            print("@report", *x, "\\na line of the log")
            if left:
                print("@grad", *x)
            assert ask("and another") == [str(min(left, 1))]
            g = left and [float(word) for word in input().split()]

    def final():
        x = numbers("@get x0")
        for _ in range(int(*ask("@get horizon"))):
            x = descend(x)
        ask("@result", *x)

    open("starts", "a").write(f"{os.getpid()}\\n")
    print("warming up")
    while ask("@next") == ["1"]:
        BODY
"""


@pytest.fixture
def client(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def written(body):
        write(tmp_path, {"a client.py": CLIENT.replace("BODY", body)})
        return f"{PYTHON} 'a client.py'"

    return written


def starts(folder):
    return [int(line) for line in (folder / "starts").read_text().split()]


@pytest.mark.parametrize("style", ["steps()", "ahead()", "final()"])
def test_one_process_takes_the_path_of_the_python_method_on_every_task(client, tmp_path, style):
    ours = check(command=client(style), claims="gd", iterations=5, search=0)
    both = ours.traces.merge(check("gd", "gd", iterations=5).traces, on=["problem", "k"])
    assert set(ours.verdicts.status) == {"holds"} and len(both) == len(ours.traces) > 20
    np.testing.assert_allclose(both.measured_x, both.measured_y, rtol=1e-9, atol=both.floor_x.max())
    (pid,) = starts(tmp_path)
    assert not psutil.pid_exists(pid)


@settings(max_examples=50, derandomize=True)
@given(st.lists(st.floats(allow_nan=False), min_size=1))
def test_numbers_round_trip_exactly(values):
    assert [float(word) for word in encoded(np.array(values)).split()] == values
    for style in ("%.17g", "%r", "%+.16E", " %.17g"):
        assert decoded(" ".join(style % value for value in values).encode()).tolist() == values


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ('ask("@grad 1 2 3")', r"`@grad 1 2 3`: it has 3 numbers, and 2 are expected"),
        ('ask("@prox 1 2")', r"it has 2 numbers, and 3 are expected \(step x"),
        ('ask("@grad 1,5 2")', r"`@grad 1,5 2`: '1,5' is not a decimal number"),
        ('ask("@grad true 2")', r"'true' is not a decimal number"),
        ('ask("@grad [1] [2]")', r"'\[1\]' is not a decimal number"),
        ('ask("@grad", 1, 2); ask("@grad")', r"it has 0 numbers, and 2 are expected"),
        ('ask("@gard 1 2")', r"`@gard 1 2`: there is no such request.*'grad'"),
        ('ask("@get domain.knd")', r"domain has no knd.*'kind'"),
        ('ask("@get grad")', r"neither numbers nor a word"),
        ('ask("@get x0.__class__")', r"x0 has no __class__"),
        ('ask("@get x0"); sys.exit("no licence")', r"exited with status 1 after `@get x0`.*no licence"),
        ("os.kill(os.getpid(), 11)", r"killed by signal 11"),
        ('ask("@get x0", flush=False)', r"it had written `@get x0`.*flush"),
    ],
)
def test_a_broken_conversation_is_an_error_that_quotes_the_line_and_the_log(client, body, words):
    if "flush" in body and sys.platform != "linux":
        pytest.skip("only Linux shows at once that a program waits for input")
    (row,) = check(
        command=client(body), claims="gd", problems=[{"use": "huber", "n": 2}]
    ).verdicts.itertuples()
    assert row.status == "error" and re.search(words, row.reason) and "warming up" in row.reason


def test_any_white_space_separates_the_words_of_a_request(client):
    lines = ["@grad .5 1", "@grad 0.5 1\r", "@grad\t0.5\t1", "@grad  0.5  1 ", "@ grad 5e-1 +1"]
    body = f'ask("@decline", *[word for line in {lines} for word in ask(line)])'
    problem = {"use": "huber", "n": 2, "width": 4}
    assert check(command=client(body), claims="gd", problems=[problem]).verdicts.reason[0] == " ".join(
        ["0.5 1.0"] * 5
    )


def test_a_request_may_be_longer_than_a_pipe_holds(client):
    problems = [{"use": "huber", "n": 20_000}]
    ours = check(command=client("ahead()"), claims="gd", problems=problems, iterations=3).traces
    theirs = check("gd", "gd", problems=problems, iterations=3).traces.query("guarantee == 'gd'")
    np.testing.assert_allclose(ours.measured, theirs.measured, rtol=1e-12)


def test_a_member_that_the_theorem_does_not_grant_is_refused(client):
    report = check(command=client('ask("@get alpha")'), claims="gd", problems=["huber"])
    assert "gd does not grant task.alpha" in report.verdicts.reason[0]


def test_a_program_may_decline_stop_early_or_pause(client, tmp_path):
    body = 'ask("@decline too wide") if ask("@get x0.size") != ["1"] else ask("@report", *ask("@get x0"))'
    problems = [{"use": "huber", "n": 2}, {"use": "huber", "n": 1, "width": 0.5}, {"use": "huber", "n": 3}]
    rows = check(command=client(body), claims="gd", problems=problems).verdicts
    assert list(rows.status) == ["skipped", "violated", "skipped"] and len(starts(tmp_path)) == 1
    assert rows.reason[0] == "too wide" and "stopped at k = 1" in rows.reason[1]
    check(
        command=client("time.sleep(2); steps()"), claims="gd", problems=["huber"], iterations=3
    ).assert_holds()


def test_data_arrive_row_by_row(client, tmp_path):
    (tmp_path / "d.csv").write_text("a,b,y\n1,2,7\n3,4,8\n5,9,9\n")
    names = "data.features data.features.shape data.targets data.weights data.intercept data.loss"
    body = f'ask("@decline", *[" ".join(ask("@get", name)) + ";" for name in "{names}".split()])'
    problem = {"use": "ridge", "data": "d.csv"}
    report = check(command=client(body), claims="gd", form="ridge", problems=[problem])
    assert report.verdicts.reason[0] == "1.0 2.0 3.0 4.0 5.0 9.0; 3 2; 7.0 8.0 9.0; none; 0; squared;"


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("./absent", "no program ./absent"),
        ("'open", "cannot be split"),
        ("", "empty"),
        ("./starts", "not executable"),
    ],
)
def test_a_command_that_cannot_start_is_bad_input(client, tmp_path, command, words):
    (tmp_path / "starts").write_text("")
    with pytest.raises(InputError, match=words):
        check(command=command, claims="gd")


def test_a_solvers_own_parameter_called_command_stays_its_own():
    def solver(task, command=""):
        task.decline(command)

    assert check(solver, "gd", options={"command": "go"}, problems=["huber"]).verdicts.reason[0] == "go"


def test_a_changed_program_is_not_resumed_and_a_timeout_ends_it(client, tmp_path):
    config = f'timeout: 3\nproblems: [huber]\nalgorithms: [{{command: "{client("steps()")}", claims: gd}}]\n'
    config += "iterations: 3\n"
    assert run(tmp_path, config).returncode == 0
    assert "1 of 1 cells reused" in run(tmp_path, config, "--resume").stdout
    client("while True: pass")
    assert run(tmp_path, config, "--resume").returncode == 3
    assert "timed out" in load(tmp_path / "results/study").verdicts.reason[0]
    for _ in range(100):
        alive = [
            p for p in psutil.process_iter(["status"]) if p.pid in starts(tmp_path) and p.status() != "zombie"
        ]
        if not alive:
            break
        time.sleep(0.1)
    assert not alive


@pytest.mark.exhaustive
@pytest.mark.parametrize(("language", "needs"), [("c", "cc"), ("r", "Rscript"), ("octave", "octave-cli")])
def test_a_shipped_client_holds_and_is_violated_without_its_momentum(tmp_path, language, needs):
    if not shutil.which(needs):
        pytest.skip(f"{needs} is not installed")
    advice = re.search(
        r"Next: (?:(.*) && )?bench (check .*), or", bench("init", "--language", language, cwd=tmp_path).stdout
    )

    def judged(*words):
        if advice[1]:
            subprocess.run(shlex.split(advice[1]), cwd=tmp_path, check=True)
        return bench(*words, cwd=tmp_path)

    brief = [] if language == "c" else ["--iterations", 30, "--search", 0]
    done = judged(*shlex.split(advice[2]), *brief)
    assert done.returncode == 0 and "holds" in done.stdout
    assert judged("run", "configs/my-solver.yaml", "--no-report").returncode == 0
    (source,) = tmp_path.glob("fista.*")
    source.write_text(source.read_text().replace("k / (k + 3)", "0"))
    done = judged(*shlex.split(advice[2]), "--iterations", 30, "--search", 0)
    assert done.returncode == 1
    repeated = shlex.split(re.search(r"repeat +bench (.*)", done.stdout)[1])
    assert "--command" in repeated and judged(*repeated).returncode == 1
