"""run.json: what was run, on what, and all that a report needs beside the two tables."""

import os
import platform
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

from ..appraisal.causes import causes
from ..appraisal.doubts import by_claim, doubts
from ..judging.verdict import Verdict
from ..planning.plan import Plan
from ..planning.references import resolve
from ..vocabulary.guarantee import GUARANTEES, Guarantee
from .journal import Finished
from .results import FORMAT
from .sections import (
    Config,
    Effort,
    Manifest,
    RowCounts,
    StoredDoubt,
    StoredGuarantee,
    StoredImages,
    StoredResult,
    StoredSettings,
)

MOST_IMAGES, MOST_RESULTS = 6, 7  # problems, and the results on each


def described(guarantee: Guarantee) -> StoredGuarantee:
    return {
        "source": guarantee.source,
        "kind": guarantee.kind,
        "statement": guarantee.statement,
        "formula": guarantee.formula,
        "point": guarantee.point,
        "linear": guarantee.linear,
        "horizon_dependent": guarantee.horizon_dependent,
        "in_expectation": guarantee.in_expectation,
        "remark": guarantee.remark,
        "measure": guarantee.measure.symbol,
        "hypotheses": [need.text for need in guarantee.needs],
    }


def _config(plan: Plan) -> Config:
    settings = plan.settings
    stored: StoredSettings = {
        "name": settings.name,
        "seed": settings.seed,
        "iterations": settings.iterations,
        "repeats": settings.repeats,
        "timeout": settings.timeout,
        "scaling": settings.scaling,
    }
    if settings.search is not None:
        stored["search"] = settings.search
    if settings.race is not None:
        stored["race"] = settings.race
    if settings.only is not None:
        stored["only"] = list(settings.only)
    return {
        **stored,
        "problems": None if plan.listed is None else [dict(spec.written) for spec in plan.listed],
        "algorithms": [{**spec.written, "label": spec.label} for spec in plan.algorithms],
    }


def _images(rows: Sequence[Verdict]) -> list[StoredImages]:
    """One result for each algorithm. Violations are kept first."""
    shown: dict[str, dict[str, Verdict]] = {}
    for row in sorted((row for row in rows if row.pictures), key=lambda row: row.status != "violated"):
        shown.setdefault(row.problem, {}).setdefault(row.algorithm, row)
    images: list[StoredImages] = []
    for problem, by_algorithm in list(shown.items())[:MOST_IMAGES]:
        kept = list(by_algorithm.values())[:MOST_RESULTS]
        results = [
            StoredResult(algorithm=r.algorithm, guarantee=r.guarantee, png=r.pictures["result"]) for r in kept
        ]
        data, optimum = kept[0].pictures["data"], kept[0].pictures["optimum"]
        images.append({"problem": problem, "data": data, "optimum": optimum, "results": results})
    return images


def manifest(
    plan: Plan,
    finished: Sequence[Finished],
    counts: RowCounts,
    hashes: Mapping[str, str],
    effort: Effort,
) -> Manifest:
    notes = {
        cell.problem.label: done.notes for cell, done in zip(plan.cells, finished, strict=True) if done.notes
    }
    specs = {cell.problem.label: cell.problem for cell in plan.cells if not cell.effort}
    rows = [row for done in finished for row in done.rows]
    used = {row.guarantee for row in rows}
    claims = (resolve(GUARANTEES, claim) for algorithm in plan.algorithms for claim in algorithm.claims)
    versions, commit = look_around(plan)
    return {
        "format": FORMAT,
        "name": plan.name,
        "file": plan.file,
        "config": _config(plan),
        "seed": plan.settings.seed,
        "rows": counts,
        "data": {
            str(spec.written[key]): hashes[path]
            for spec in specs.values()
            for key, path in (spec.data.files if spec.data else {}).items()
        },
        "problems": {
            label: {"entry": dict(spec.written), "notes": notes.get(label, {})}
            for label, spec in specs.items()
        },
        "guarantees": {guarantee.id: described(guarantee) for guarantee in claims if guarantee.id in used},
        "expect_violated": [list(pair) for pair, spec in plan.owners.items() if spec.expect == "violated"],
        "sweeps": plan.sweeps,
        "searches": [
            {"algorithm": row.algorithm, "guarantee": row.guarantee, **row.found} for row in rows if row.found
        ],
        "warnings": [StoredDoubt(**asdict(doubt)) for doubt in doubts(plan, rows)],
        "hints": [
            {"algorithm": algorithm, "guarantee": guarantee, "causes": found}
            for (algorithm, guarantee), own in by_claim(rows).items()
            if (found := causes(own))
        ],
        "images": _images(rows),
        "versions": versions,
        "git_commit": commit,
        "machine": {"system": platform.system(), "processor": platform.machine(), "cores": os.cpu_count()},
        "timings": {
            "finished": datetime.now(UTC).isoformat(timespec="seconds"),
            **effort,
            "cell_seconds": round(sum(done.seconds for done in finished), 3),
        },
    }


def look_around(plan: Plan) -> tuple[dict[str, str], str | None]:
    """The libraries' versions and the config's commit. They are looked up once, and that is slow."""
    return _versions(), _commit(Path(plan.file or "check").absolute().parent)


@cache
def _versions() -> dict[str, str]:
    from importlib import metadata

    versions = {"python": platform.python_version()}
    for name in ("ratebench", "numpy", "scipy", "clarabel", "highspy", "scikit-learn"):
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            continue
    return versions


@cache
def _commit(folder: Path) -> str | None:
    """Of the repository that holds the config."""
    try:
        found = subprocess.run(
            ["git", "rev-parse", "HEAD"], cwd=folder, capture_output=True, text=True, timeout=10
        )
    except (OSError, subprocess.SubprocessError):
        return None
    return found.stdout.strip() if found.returncode == 0 else None
