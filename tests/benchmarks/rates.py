"""The history of each row of Table 1."""

from ratebench.harness import check
from ratebench.harness.guarantees.table1 import ROWS


class Table1:
    params = [row.guarantee for row in ROWS]
    param_names = ["row"]
    timeout = 300

    def track_nearest_approach(self, name):
        return float(check(name, name).verdicts.ratio.max())

    track_nearest_approach.unit = "measured/bound"

    def track_oracle_calls(self, name):
        """To reach the accuracy of the row's sweep on one of its cases, or else a tenth of the first gap."""
        sweep = next(row.sweep for row in ROWS if row.guarantee == name)
        case = sweep.cases[0 if sweep.accuracy else -1][1]
        trace = check(name, name, problems=[case], iterations=8 * case.iterations).traces
        reached = trace[trace.best <= (sweep.accuracy or 0.1) * trace.best.iloc[0]]
        return float(reached.oracle_calls.iloc[0])

    track_oracle_calls.unit = "calls"
