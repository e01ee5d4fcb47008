"""The figure of docs/performance.md: a check of the C client, over that of the same FISTA in Python."""

import subprocess
import tempfile
from pathlib import Path

from .measuring import BIN, process, ratio


class Client:
    unit = "ratio"
    timeout = 600

    def track_c_check_over_python_check(self):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            for language in ("python", "c"):
                process(BIN / "bench", "init", "--language", language, cwd=folder)
            subprocess.run(["cc", "-O2", "-o", "fista", "fista.c"], cwd=folder, check=True)

            def checking(*solver):
                return lambda: process(BIN / "bench", "check", *solver, "--claims", "fista", cwd=folder)

            return ratio(checking("--command", "./fista"), checking("my_solver.py:fista"), rounds=10)
