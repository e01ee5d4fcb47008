"""Every command and code block of the docs is run, in order, in a folder made by `bench init`.

A Python or YAML block whose first line is `# name` is saved under that name. In a `console` block, the lines
shown must be among those printed.
"""

import importlib.util
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from generated_docs import DOCS, PAGES
from support.cli import bench, environment, write

ROOT = DOCS.parent
FILES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# Runs a job's script on this machine, and answers with its process group as the job's id.
SLURM = {
    "slurm/sbatch": '#!/bin/sh\ncp "$1" "$1.kept"\nsetsid bash "$1.kept" >/dev/null 2>&1 &\necho $!\n',
    "slurm/scancel": '#!/bin/bash\nkill -9 -- "-$1" 2>/dev/null || true\n',
}
ON_LOOPBACK = {
    "DASK_JOBQUEUE__SLURM__SCHEDULER_OPTIONS": "{'host': '127.0.0.1', 'dashboard_address': '127.0.0.1:0'}",
    "DASK_JOBQUEUE__SLURM__WORKER_EXTRA_ARGS": "['--host', '127.0.0.1', '--no-dashboard']",
}


class Reader:
    """Follows one page."""

    def __init__(self, folder):
        self.folder = folder
        write(folder, SLURM)
        for name in SLURM:
            (folder / name).chmod(0o755)
        path = os.pathsep.join([str(folder / "slurm"), str(Path(sys.executable).parent), os.environ["PATH"]])
        self.env = environment(PATH=path, MPLBACKEND="agg", **ON_LOOPBACK)

    def shell(self, command, statuses=(0,)):
        where = self.folder
        if command.startswith("make "):  # these run the tests themselves, so make only shows what it would do
            command, where = command.replace("make", "make --dry-run", 1), ROOT
        done = subprocess.run(
            ["bash", "-c", command], cwd=where, env=self.env, capture_output=True, text=True
        )
        assert done.returncode in statuses, f"{command}\n{done.stdout}\n{done.stderr}"
        return done.stdout

    def saved(self, text, suffix):
        named = re.match(rf"# (\S+\.{suffix})\n", text)
        name = named[1] if named else f"block.{suffix}"
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def sh(self, text):
        for line in text.splitlines():
            self.shell(line)

    def console(self, text):
        for part in text.split("$ ")[1:]:
            command, *shown = part.splitlines()
            assert set(shown) <= set(self.shell(command, (0, 1)).splitlines())

    def python(self, text):
        if "dask_jobqueue" in text and not importlib.util.find_spec("dask_jobqueue"):
            pytest.skip("dask-jobqueue is not installed")
        name = self.saved(text, "py")
        self.shell(f"python -m pytest -q {name}" if name.startswith("test_") else f"python {name}")

    def yaml(self, text):
        name = self.saved(text, "yaml")
        if name == "block.yaml":  # a named one is run by a command of the page
            self.shell(f"bench run {name} --no-report", (0, 1))

    def toml(self, text):
        ((group, entries),) = tomllib.loads(text)["project"]["entry-points"].items()
        ((name, target),) = entries.items()
        files = {
            "METADATA": "Name: mine\nVersion: 1\n",
            "entry_points.txt": f"[{group}]\n{name} = {target}\n",
        }
        write(self.folder / "mine-1.dist-info", files)
        assert name in self.shell(f"PYTHONPATH=. bench explain {name}")


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.name)
def test_a_page_can_be_followed_and_its_links_lead_somewhere(file, tmp_path):
    text = file.read_text("utf-8")
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", BLOCK.sub("", text)):
        linked = file.parent / target if target else file
        assert linked.exists(), target
        headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE) if anchor else []
        assert not anchor or anchor in [heading.lower().replace(" ", "-") for heading in headings], anchor
    blocks = [(kind, body) for kind, body in BLOCK.findall(text) if kind not in ("text", "math")]
    if blocks:
        if "cluster" in file.name:
            pytest.importorskip("distributed")
        bench("init", cwd=tmp_path)
        reader = Reader(tmp_path)
        for kind, body in blocks:
            getattr(reader, kind)(body)


@pytest.mark.parametrize("name", PAGES)
def test_a_generated_page_is_current(name):
    assert (DOCS / name).read_text("utf-8") == PAGES[name]() + "\n", "run `make docs`"
