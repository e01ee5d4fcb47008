"""Table 1 and the errata, through the shipped configs."""

import csv
import io
from pathlib import Path

from support.cli import bench

from ratebench import configs
from ratebench.harness import load
from ratebench.harness.views.scaling import fits

SHIPPED = Path(configs.__file__).parent
# The monograph's "# Iter" column, in its order: the power of n, κ, 1/ε, ν or m + κ.
EXPONENTS = {
    **{
        "center-of-gravity": 1,
        "ellipsoid": 2,
        "vaidya": 1,
        "cg": 0.5,
        "subgradient": 2,
        "pgd": 1,
        "agd": 0.5,
    },
    **{
        "frank-wolfe": 1,
        "subgradient-strong": 1,
        "pgd-strong": 1,
        "agd-strong": 0.5,
        "fista": 0.5,
        "sp-mp": 1,
    },
    **{"ipm": 0.5, "sgd": 2, "sgd-strong": 1, "svrg": 1},
}


def test_all_17_rows_hold_at_their_stated_rates_and_costs(tmp_path):
    assert bench("run", SHIPPED / "table1.yaml", "--no-report", "--strict", cwd=tmp_path).returncode == 0
    fitted = {fit.guarantee: fit.exponent for fit in fits(load(tmp_path / "results"))}
    assert all(abs(fitted[name] - power) <= 0.15 for name, power in EXPONENTS.items()), fitted
    rows = list(
        csv.DictReader(io.StringIO(bench("table", "results", "--format", "csv", cwd=tmp_path).stdout))
    )
    assert [(row["guarantee"], row["verdict"]) for row in rows] == [(name, "holds") for name in EXPONENTS]
    calls = {row["guarantee"]: row["counted calls/iter"] for row in rows}
    stated = {
        **dict.fromkeys(["subgradient", "pgd", "subgradient-strong", "pgd-strong"], "1 grad, 1 project"),
        **{"agd": "1 grad", "agd-strong": "1 grad", "cg": "1 hessp", "frank-wolfe": "1 grad, 1 lmo"},
        **{"fista": "1 grad, 1 prox", "sp-mp": "2 grad, 2 mirror_step"},
    }
    assert {name: calls[name] for name in stated} == stated
    assert all("1 stochastic_grad" in calls[name] for name in ("sgd", "sgd-strong"))
    for form, lines in (("text", 18), ("markdown", 19), ("latex", 23)):
        text = bench("table", "results", "--format", form, cwd=tmp_path).stdout
        assert len(text.splitlines()) == lines
    assert text.isascii()


def test_each_printed_form_is_violated_and_its_correction_holds(tmp_path):
    assert bench("run", SHIPPED / "errata.yaml", "--no-report", "--strict", cwd=tmp_path).returncode == 0
    verdicts = load(tmp_path / "results").verdicts
    printed = (verdicts.algorithm + verdicts.guarantee).str.contains("-printed")
    assert set(verdicts[~printed].status) == {"holds"}
    assert verdicts[verdicts.status == "violated"].guarantee.nunique() == 4
