"""The figures of docs/performance.md. These take minutes, so CI's quick pass leaves them out."""

import shutil
import sys
from collections import deque
from itertools import islice
from pathlib import Path

import numpy as np

from ratebench import configs
from ratebench.algorithms.algorithm import ALGORITHMS
from ratebench.configs.starter.my_solver import fista
from ratebench.harness import check
from ratebench.harness.vocabulary.guarantee import GUARANTEES
from ratebench.problems.problem import PROBLEMS

from .bare_lasso import LAMS, bare_fista
from .measuring import BIN, InScratch, cost, process, ratio, seconds, study

SHIPPED = Path(configs.__file__).parent

SEARCHED = sorted(name for name in ALGORITHMS.builtin() if not name.endswith("-printed"))


class InProcess:
    unit = "ratio"
    timeout = 600

    def track_judged_fista_over_bare_loop(self, case):
        m, n, lam = case
        built = PROBLEMS["lasso"].instance(m=m, n=n, lam=lam)
        f = built.objective
        beta = f.smoothness(built.domain)
        assert built.optimum
        return ratio(
            lambda: check("fista", "fista", problems=[built], iterations=2000),
            lambda: bare_fista(f.features, f.targets, lam, beta, 2000),
            rounds=30 if m < 1000 else 3,
        )

    track_judged_fista_over_bare_loop.params = [[(500, 200, 1e-4), (200, 500, 0.1), (1000, 2000, 0.1)]]

    def track_check_over_the_solver_alone(self):
        """Alone, the solver calls the instances' own oracles, with nothing counted, copied or scored."""
        from types import SimpleNamespace

        tasks = []
        for case in GUARANTEES["fista"].cases(1000):
            built = PROBLEMS[case.use].instance(**case.keys)
            beta = built.objective.smoothness(built.domain)
            tasks.append(SimpleNamespace(x0=built.x0, beta=beta, grad=built.objective.grad, prox=built.prox))
        return ratio(
            lambda: check(fista, "fista", search=0).ok,
            lambda: [deque(islice(fista(t), 1000), 0) for t in tasks],
        )

    def track_default_check_over_the_suite_alone(self, method, style):
        def steps(task):
            return ALGORITHMS[method].solve(task)

        def final(task):
            return deque(islice(steps(task), task.horizon), 1)[0]

        solver, claim = steps if style == "generator" else final, ALGORITHMS[method].claims[0]
        return ratio(lambda: check(solver, claim), lambda: check(solver, claim, search=0), rounds=2)

    track_default_check_over_the_suite_alone.params = [SEARCHED, ["generator", "final point"]]
    track_default_check_over_the_suite_alone.param_names = ["method", "style"]

    def track_batched_over_single_seeds(self):
        built = PROBLEMS["svm"].instance(m=500, n=30)
        assert built.optimum

        def judged(solver):
            return lambda: check(solver, "sgd-strong", problems=[built], iterations=2000, repeats=256)

        return ratio(
            judged("sgd-strong"), judged(lambda task: ALGORITHMS["sgd-strong"].solve(task)), rounds=2
        )


class WholeProcesses(InScratch):
    def _lasso_grid(self):
        f = PROBLEMS["lasso"].instance(m=200, n=500).objective
        np.save(self.folder / "data.npy", np.column_stack([f.features, f.targets]))
        problems = f"problems: [{{use: lasso, data: data.npy, lam: {LAMS}}}]"
        config = f"{problems}\niterations: 2000\nalgorithms: [ista, fista]"
        return lambda: study(self.folder, config, "--jobs", 1)

    def track_lasso_grid_over_benchopt(self):
        if not (BIN / "benchopt").exists():
            return float("nan")
        shutil.copytree(Path(__file__).parent / "benchopt_lasso", self.folder / "theirs")
        flags = ["--max-runs", 2000, "--timeout", 600, "--no-plot", "--no-cache", "-o", f"lasso[lam={LAMS}]"]
        return ratio(
            self._lasso_grid(), lambda: process(BIN / "benchopt", "run", "theirs", *flags, cwd=self.folder), 3
        )

    def track_lasso_grid_over_bare_loop(self):
        script = Path(__file__).parent / "bare_lasso.py"
        return ratio(self._lasso_grid(), lambda: process(sys.executable, script, cwd=self.folder), 15)

    def track_two_jobs_over_one(self):
        config = (SHIPPED / "table1.yaml").read_text("utf-8")
        return ratio(
            *(lambda jobs=jobs: study(self.folder, config, "--jobs", jobs) for jobs in (2, 1)), rounds=3
        )

    def track_help_over_importing_numpy(self):
        return ratio(
            lambda: process(BIN / "bench", "--help"),
            lambda: process(sys.executable, "-c", "import numpy"),
            10,
        )

    def track_memory_of_a_million_iterations_over_ten_thousand(self):
        config = "problems: [{use: lasso, m: 20, n: 50}]\nalgorithms: [fista]\ntimeout: 600\niterations: "
        return float(cost(self.folder, config + "1e6")[1] / cost(self.folder, config + "1e4")[1])

    def _sweep(self, cells):
        """Its time, and its peak memory."""
        problems = f"problems: [{{use: ridge, m: 8, n: 4, seed: {list(range(cells))}}}]"
        config = f"{problems}\niterations: 100\nalgorithms: [agd]"
        return cost(self.folder, config)

    def _file(self, rows):
        """A sparse logistic problem with 75 entries in a row of 50,000: its time, and its peak memory."""
        rng = np.random.default_rng(0)
        truth = rng.standard_normal(50_000)
        with (self.folder / "big.svm").open("w") as file:
            for _ in range(rows):
                columns, values = np.sort(rng.choice(50_000, 75, replace=False)), rng.standard_normal(75)
                entries = " ".join(f"{j + 1}:{v:.4f}" for j, v in zip(columns, values, strict=True))
                file.write(f"{1 if values @ truth[columns] > 0 else -1} {entries}\n")
        config = "problems: [{use: logistic, data: big.svm, lam: 1e-4}]\nalgorithms: [agd]"
        return cost(self.folder, config, "--strict")

    def track_tenfold_growth(self, resource):
        """Ten times the cells, over ten times the cost of the small sweep. Up to 1 is linear or better."""
        return float((self._sweep(10_000) / self._sweep(1000) / 10)[["time", "memory"].index(resource)])

    track_tenfold_growth.params = [["time", "memory"]]
    track_tenfold_growth.param_names = ["resource"]

    def track_milliseconds_a_small_cell(self):
        return float(self._sweep(10_000)[0] / 10)

    track_milliseconds_a_small_cell.unit = "ms"

    def track_gigabytes_for_the_sparse_logistic_problem(self):
        return float(self._file(20_000)[1] / 1e9)

    track_gigabytes_for_the_sparse_logistic_problem.unit = "GB"

    def track_seconds_for_the_shipped_configs(self):
        return seconds(lambda: process(BIN / "bench", "run", SHIPPED, cwd=self.folder))

    track_seconds_for_the_shipped_configs.unit = "seconds"
