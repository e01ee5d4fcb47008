"""Describing the public surface as plain data, for the recorder and the tests alike."""

import gc
import inspect
import json
import re
from functools import cache
from pathlib import Path

import click
import numpy as np
from click.testing import CliRunner
from support.cli import run
from support.pages import Reader

from ratebench.harness import check, load
from ratebench.harness.cli import main

HERE = Path(__file__).parent
PAGES = sorted((HERE / "pages").glob("*.md"))
REQUIRED, OPTIONAL = "<required>", "<optional>"


def recorded(name):
    return json.loads((HERE / "recorded" / f"{name}.json").read_text("utf-8"))


# Signatures


def _literal(value):
    if isinstance(value, tuple):
        return all(map(_literal, value))
    return value is None or isinstance(value, bool | int | float | str)


def signature(function):
    """Each parameter's name, kind and default. A factory or a sentinel is just `OPTIONAL`."""

    def default(parameter):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            return OPTIONAL
        if parameter.default is parameter.empty:
            return REQUIRED
        return repr(parameter.default) if _literal(parameter.default) else OPTIONAL

    return [
        [p.name, p.kind.name.lower(), default(p)] for p in inspect.signature(function).parameters.values()
    ]


def keeps_default(old, new):
    return old in (REQUIRED, new) or (old == OPTIONAL and new != REQUIRED)


def breaks(old, new):
    """How the signature `new` fails callers of `old`."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    found = []
    for place, (name, kind, default) in enumerate(old):
        if name not in now:
            found.append(f"{name} is gone")
            continue
        new_place, new_kind, new_default = now.pop(name)
        if new_kind != kind:
            found.append(f"{name} was {kind}, and is {new_kind}")
        if kind.startswith(("positional", "var_positional")) and new_place != place:
            found.append(f"{name} has moved")
        if not keeps_default(default, new_default):
            found.append(f"the default of {name} was {default}, and is {new_default}")
    return found + [f"{name} is new and required" for name, (*_, d) in now.items() if d == REQUIRED]


# Tasks


def form(value):
    """A value's type and shape."""
    if value is None or isinstance(value, str):
        return repr(value)
    if isinstance(value, tuple | list):
        return f"{'tuple' if isinstance(value, tuple) else 'list'}({', '.join(map(form, value))})"
    if isinstance(value, np.ndarray):
        return f"{value.dtype}{list(value.shape)}"
    kinds = {"bool": bool | np.bool_, "int": int | np.integer, "float": float, "rng": np.random.Generator}
    plain = next((name for name, kind in kinds.items() if isinstance(value, kind)), None)
    return plain or ("callable" if callable(value) else "object")


def _arguments(task, oracle):
    x = task.x0
    if oracle in ("hessp", "barrier_solve"):
        return x, x
    if oracle in ("component_grad", "partial"):
        return x, 0
    if oracle == "mirror_step":
        return x, x, (0.1, 0.1) if isinstance(x, tuple) else 0.1
    if oracle in ("prox_g", "prox_g_conjugate") and hasattr(task, "operator"):
        x = task.operator @ x
    if oracle.startswith("prox_"):
        return x, getattr(task, "step", 0.1)
    return (x, 0.1) if oracle == "prox" else (x,)


def member(task, path):
    """The form of `beta`, `domain.parts.0.kind`, `bool(penalty)`, or what `grad()` answers at the start."""
    if path == "bool(penalty)":
        return repr(bool(task.penalty))
    if path == "vectors":  # their length follows a numerical rank
        return form(task.vectors[:, :1])
    if path.endswith("()"):
        return form(getattr(task, path[:-2])(*_arguments(task, path[:-2])))
    value = task
    for step in path.split("."):
        value = value[int(step)] if step.isdigit() else getattr(value, step)
    return form(value)


def spied(look, claim, problem, options=None):
    """What `look(task)` finds in the first task of a run."""
    seen = []

    def spy(task):
        seen.append(look(task))
        task.decline("seen")

    report = check(spy, claim, problems=[problem], iterations=2, repeats=2, options=options)
    assert seen, report.verdicts.reason.tolist()
    return seen[0]


# The command line


def printed(*words):
    """What a command that succeeds prints. It runs in this process, for speed."""
    threshold = gc.get_threshold()
    try:
        done = CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
    finally:
        gc.set_threshold(*threshold)
    assert done.exit_code == 0, done.output
    return done.stdout


def commands():
    """Each command's parameters, by every spelling of a flag and by an argument's position."""
    root = click.Context(main, **main.context_settings)
    found = {"bench": _parameters(main, root)}
    for name in main.list_commands(root):
        command = main.get_command(root, name)
        found[f"bench {name}"] = _parameters(command, click.Context(command, root))
    return found


def _parameters(command, context):
    found, position = {}, 0
    for parameter in command.get_params(context):
        info = parameter.to_info_dict()
        spellings = [*info["opts"], *info["secondary_opts"]]
        if isinstance(parameter, click.Argument):
            position += 1
            spellings = [f"argument {position}"]
        default = list(info["default"]) if isinstance(info["default"], tuple) else info["default"]
        described = {
            "values": 0 if info.get("is_flag") else info["nargs"],
            "repeatable": info["multiple"],
            "default": REQUIRED if info["required"] else str(default) if default else OPTIONAL,
            "choices": list(info["type"].get("choices", ())),
        }
        found |= dict.fromkeys(spellings, described)
    return found


def stored(folder):
    """Run the least config: its process, and its results."""
    done = run(folder, "problems: [{use: bowl, n: 2}]\nalgorithms: [{use: gd, iterations: 2}]", "--jobs", 1)
    return done, load(folder / "results" / "study")


def header(results, table):
    return (results.folder / f"{table}.csv").read_text("utf-8").splitlines()[0].split(",")


def certified():
    return json.loads(printed("certify", "gd", "--iterations", 1, "--json"))


# Configs


@cache
def schema():
    return json.loads(printed("schema"))


def _leaves(node):
    """The alternatives of a schema, and of its items."""
    if not isinstance(node, dict):
        return []
    inner = [*node.get("anyOf", ()), node.get("items")]
    return [node, *(leaf for each in inner for leaf in _leaves(each))]


def choices(node):
    return list(dict.fromkeys(choice for leaf in _leaves(node) for choice in leaf.get("enum", ())))


def _keys(node, defaults):
    def key(name, value):
        kinds = [leaf["type"] for leaf in _leaves(value) if "type" in leaf]
        return {
            "default": REQUIRED if name in node.get("required", ()) else defaults.get(name, OPTIONAL),
            "types": sorted({t for kind in kinds for t in (kind if isinstance(kind, list) else [kind])}),
            "choices": choices(value),
        }

    return {name: key(name, value) for name, value in node["properties"].items() if name != "use"}


@cache
def _explanation(name):
    return re.sub(r"\n {6,}", " ", printed("explain", name))


def explained(noun, name, heading):
    """One line of what `bench explain` says."""
    section = re.search(rf"^{noun} {re.escape(name)}\b.*\n((?: .*\n)*)", _explanation(name), re.MULTILINE)
    assert section, f"there is no {noun} {name}"
    line = re.search(rf"^  {heading} +(.*)", section[1], re.MULTILINE)
    return line[1] if line else ""


def _defaults(noun, name):
    return dict(re.findall(r"(\w+)=(.*?)(?=, [a-z_]\w*(?:=|,|$)|$)", explained(noun, name, "keys")))


def _mapping(noun):
    return next(leaf for leaf in _leaves(schema()["$defs"][noun]) if "allOf" in leaf)


def catalogue(noun):
    if noun == "guarantee":
        return choices(_mapping("algorithm")["properties"]["claims"])
    return choices(_mapping(noun)["properties"]["use"])


def keys(owner):
    """The keys of `config`, or of an entry such as `problem lasso`."""
    if owner == "config":
        return _keys(schema(), {})
    noun, name = owner.split()
    defaults = _defaults(noun, name)
    if noun == "guarantee":
        general = _keys(_mapping("algorithm"), defaults)
        return {key: general[key] for key in re.findall(r"(?:^|, )(\w+)", explained(noun, name, "keys"))}
    (case,) = (c for c in _mapping(noun)["allOf"] if c["if"]["properties"]["use"]["const"] == name)
    found = _keys(case["then"], defaults)
    if "claims" in found:
        found["claims"]["choices"] = []  # these are the catalogue's guarantees
    return found


def claims(algorithm):
    return explained("algorithm", algorithm, "claims").split(", ")


# The docs


class FirstLineReader(Reader):
    """Output may grow, so a command need only print the first line shown under it."""

    def expected(self, shown):
        return shown[:1]


def exits(page, folder):
    reader = FirstLineReader(folder)
    reader.follow(page)
    return reader.exits
