"""The command that repeats a row, in three shell-quoted parts, which the page joins."""

import shlex
from typing import Any

from ...planning.entries import named
from ...store.tables import CONTROL
from ..failures import flow

SCRATCH = "ratebench-scratch"  # so that repeating one cell does not replace the whole run's results


def _only(label: str) -> str:
    return shlex.join(["--only", CONTROL.sub("?", label)])


def for_algorithm(run: dict[str, Any], entry: dict[str, Any]) -> str:
    """The beginning of the command."""
    if run.get("file"):
        file = f"./{run['file']}" if run["file"].startswith("-") else run["file"]
        return f"bench run {shlex.quote(file)}"
    keys = dict(entry)
    words = ["bench", "check", str(keys.pop("use"))]
    words += [word for claim in keys.pop("claims", ()) for word in ("--claims", claim)]
    if keys["label"] == entry["use"]:
        del keys["label"]
    keys.pop("iterations", None)
    words += [word for key, value in keys.items() for word in ("--set", f"{key}={flow(value)}")]
    for key, default in (("seed", 0), ("repeats", None), ("timeout", 60)):
        value = run["config"].get(key, default)
        words += [f"--{key}", str(value)] if value != default else []
    return shlex.join(words)


def for_problem(run: dict[str, Any], label: str) -> str:
    """Its middle. The label is kept, because a cell's random stream follows from it."""
    if run.get("file"):
        return _only(label)
    entry = run["problems"][label]["entry"]
    natural = named(str(entry["use"]), {key: value for key, value in entry.items() if key != "use"})
    return shlex.join(["--problem", flow(entry if label == natural else {**entry, "label": label})])


def ending(run: dict[str, Any], algorithm: str, iterations: float) -> str:
    if run.get("file"):
        return f"{_only(algorithm)} --out {SCRATCH}"
    iterations = iterations if iterations > 0 else run["config"].get("iterations") or 0
    return f"--iterations {iterations:.0f}" if iterations else ""
