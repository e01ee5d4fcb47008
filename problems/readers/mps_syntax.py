"""Check an MPS file line by line, and write it again in one plain form for HiGHS.

Left to itself HiGHS reads `1,5` as 1 and passes over unknown rows and repeated entries, with at most
a warning. What is written here has generated names, full-precision numbers and nothing to pass over.
"""

import math
import re
from collections.abc import Callable, Iterator

from ..errors import InputError
from .parsing import Line, as_float, lines, quoted

_SECTIONS = {"NAME", "OBJSENSE", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
_NOT_LINEAR = {"QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "SOS", "SETS", "INDICATORS"}
_FIXED_FIELDS = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12})")
_NONE = 1e20  # HiGHS, like other solvers, takes a bound this large for none
# For each type of bound, what it sets the lower and upper bound to; None stands for the number on its line.
_BOUNDS: dict[str, dict[str, float | None]] = {
    "LO": {"LO": None},
    "UP": {"UP": None},
    "FX": {"LO": None, "UP": None},
    "FR": {"LO": -_NONE, "UP": _NONE},
    "MI": {"LO": -_NONE},
    "PL": {"UP": _NONE},
    "BV": {"LO": 0.0, "UP": 1.0},
    "LI": {"LO": None},
    "UI": {"UP": None},
}


def free_fields(line: Line) -> list[str]:
    """Fields set apart by white space, up to a `$` that opens a comment."""
    return re.split(r"\s\$(?:\s|$)", line.text, maxsplit=1)[0].split()


def fixed_fields(line: Line) -> list[str]:
    """Fields in the columns of the original format, whose names may hold spaces."""
    if "'MARKER'" in line.text:
        return line.text.split()[-3:]
    if not (match := _FIXED_FIELDS.fullmatch(line.text[:72].rstrip().ljust(61))):
        raise line.error("the fields are not in fixed columns. Align them, or set `format: free-mps`.")
    return [field.strip() for field in match.groups() if field.strip()]


class Model:
    """The checked content of an MPS file."""

    def __init__(self, text: str, path: str, split: Callable[[Line], list[str]]) -> None:
        # PuLP records the sense in a comment alone.
        self.maximise = text.lstrip().startswith("*SENSE:Maximize")
        self.rows: dict[str, str] = {}  # each row's type
        self.columns: dict[str, dict[str, float]] = {}
        self.sides: dict[str, dict[str, float]] = {"RHS": {}, "RANGES": {}}
        self.bounds: dict[tuple[str, str], tuple[float, Line]] = {}
        self.integers: dict[str, Line] = {}
        self._marked = False
        self._set_names: dict[str, str] = {}
        self._read(text, path, split)
        for (column, side), (value, line) in self.bounds.items():
            if side == "UP" and value < 0 and (column, "LO") not in self.bounds:
                raise line.error(
                    f"{quoted(column)} has a negative upper bound and no lower bound, which solvers read "
                    "in different ways. Add an MI or LO bound."
                )

    @property
    def objective(self) -> str | None:
        """The first row of type N. Later ones constrain nothing."""
        return next((name for name, kind in self.rows.items() if kind == "N"), None)

    def rewritten(self) -> Iterator[str]:
        """The lines of the same program in free form, without its sense and its integer markers."""
        rows = {name: f"r{k}" for k, (name, kind) in enumerate(self.rows.items()) if kind != "N"}
        columns = {name: f"c{k}" for k, name in enumerate(self.columns)}
        yield from ("NAME model", "ROWS", " N cost")
        yield from (f" {self.rows[name]} {row}" for name, row in rows.items())
        objective = self.objective or ""
        yield "COLUMNS"
        for column, entries in self.columns.items():
            yield f" {columns[column]} cost {entries.get(objective, 0.0)!r}"
            yield from (
                f" {columns[column]} {rows[r]} {value!r}" for r, value in entries.items() if r in rows
            )
        yield from ("RHS", f" set cost {self.sides['RHS'].get(objective, 0.0)!r}")
        yield from (f" set {rows[r]} {value!r}" for r, value in self.sides["RHS"].items() if r in rows)
        yield "RANGES"
        yield from (f" set {rows[r]} {value!r}" for r, value in self.sides["RANGES"].items() if r in rows)
        yield "BOUNDS"
        for (column, side), (value, _) in self.bounds.items():
            yield f" {side} set {columns[column]} {value!r}"
        yield from (f" UP set {columns[column]} 1" for column in self.implied_binaries())
        yield "ENDATA"

    def implied_binaries(self) -> list[str]:
        """Integer columns with no bounds, which by the format's convention lie in [0, 1]."""
        return [name for name in self.integers if not {(name, "LO"), (name, "UP")} & self.bounds.keys()]

    def _read(self, text: str, path: str, split: Callable[[Line], list[str]]) -> None:
        section, line = "", Line("", 0, path)
        for line in lines(text, path, ("*",)):
            first, *rest = line.text.split()
            word = first.upper()
            opening = section in ("", "NAME") or not line.text[0].isspace()
            if word in _NOT_LINEAR and opening and len(rest) < 2:
                raise line.error(f"a {word} section makes this more than a linear program. Remove it.")
            if word in _SECTIONS and (not rest or (word == "NAME" and not self.rows) or word == "OBJSENSE"):
                section = word
                if word == "ENDATA":
                    return
                if word == "OBJSENSE" and rest:
                    self._sense(line, rest)
            elif section == "OBJSENSE":
                self._sense(line, line.text.split())
            elif section == "ROWS":
                self._row(line, split(line))
            elif section == "COLUMNS":
                self._column(line, split(line))
            elif section in self.sides:
                self._side(line, split(line), section)
            elif section == "BOUNDS":
                self._bound(line, split(line))
            else:
                raise line.error(
                    f"{quoted(first)} is no MPS section. Begin with NAME or ROWS, or export as MPS."
                )
        raise line.error("the file ends without ENDATA. Fetch the whole file, or add that line.")

    def _sense(self, line: Line, fields: list[str]) -> None:
        sense = " ".join(fields).upper()
        if not re.fullmatch(r"(MAX|MIN)(IMI[SZ]E)?", sense):
            raise line.error(f"the sense is {quoted(sense)}. Write MAX or MIN.")
        self.maximise = sense.startswith("MAX")

    def _row(self, line: Line, fields: list[str]) -> None:
        if len(fields) != 2 or fields[0].upper() not in ("N", "E", "L", "G"):
            raise line.error(f"{quoted(line.text)} is not a row. Write N, E, L or G, and then a name.")
        if fields[1] in self.rows:
            raise line.error(f"two rows are named {quoted(fields[1])}. Rename one.")
        self.rows[fields[1]] = fields[0].upper()

    def _column(self, line: Line, fields: list[str]) -> None:
        if len(fields) == 3 and fields[1].strip("'\"") == "MARKER" and fields[1] not in self.rows:
            if (marker := fields[2].strip("'\"")) not in ("INTORG", "INTEND"):
                raise line.error(f"the marker {quoted(marker)} is not read. Use 'INTORG' and 'INTEND'.")
            self._marked = marker == "INTORG"
            return
        if len(fields) not in (3, 5):
            raise line.error(f"{quoted(line.text)} is not an entry. Write `column row value [row value]`.")
        if self._marked:
            self.integers.setdefault(fields[0], line)
        self._pairs(line, fields[1:], self.columns.setdefault(fields[0], {}), _coefficient)

    def _side(self, line: Line, fields: list[str], section: str) -> None:
        if not 2 <= len(fields) <= 5:
            raise line.error(f"{quoted(line.text)} is not an entry of {section}. Write `set row value`.")
        if len(fields) % 2:
            self._one_set(line, section, fields.pop(0))
        self._pairs(line, fields, self.sides[section], _limit)

    def _pairs(
        self, line: Line, fields: list[str], into: dict[str, float], number: Callable[[Line, str], float]
    ) -> None:
        for row, token in zip(fields[::2], fields[1::2], strict=True):
            if row not in self.rows:
                raise line.error(f"there is no row {quoted(row)}. Correct the name, or add it to ROWS.")
            if row in into:
                raise line.error(f"this is a second value for row {quoted(row)}. Keep one.")
            into[row] = number(line, token)

    def _bound(self, line: Line, fields: list[str]) -> None:
        kind, *rest = fields or [""]
        if (kind := kind.upper()) not in _BOUNDS:
            raise line.error(f"{quoted(kind)} is no type of bound in an LP. Use one of {', '.join(_BOUNDS)}.")
        valued = None in _BOUNDS[kind].values()
        # Some writers put a number after a bound that needs none.
        spare = len(rest) == 3 or (len(rest) == 2 and rest[1] not in self.columns and rest[0] in self.columns)
        given = _limit(line, rest.pop()) if rest and (valued or spare) else 0.0
        if len(rest) not in (1, 2):
            raise line.error(f"{quoted(line.text)} is not a bound. Write `type set column value`.")
        if len(rest) == 2:
            self._one_set(line, "BOUNDS", rest[0])
        if (column := rest[-1]) not in self.columns:
            raise line.error(f"there is no column {quoted(column)}. Correct the name, or add it to COLUMNS.")
        if kind in ("BV", "LI", "UI"):
            self.integers.setdefault(column, line)
        for side, fixed in _BOUNDS[kind].items():
            value = given if fixed is None else fixed
            if self.bounds.setdefault((column, side), (value, line))[0] != value:
                raise line.error(f"this contradicts an earlier bound on {quoted(column)}. Keep one.")

    def _one_set(self, line: Line, section: str, name: str) -> None:
        if self._set_names.setdefault(section, name) != name:
            raise line.error(f"{section} has a second set, {quoted(name)}. Keep the one that you mean.")


def parse(text: str, path: str, format: str | None) -> Model:
    """The file read in free form, or else in fixed form, unless `format` names one."""
    splits = {"free-mps": [free_fields], "fixed-mps": [fixed_fields]}.get(
        format or "", [free_fields, fixed_fields]
    )
    errors: list[InputError] = []
    for split in splits:
        try:
            return Model(text, path, split)
        except InputError as error:
            errors.append(error)
    raise max(errors, key=lambda error: error.line or 0)  # the form that got further is the file's


def _coefficient(line: Line, token: str) -> float:
    if abs(value := line.real(token, "a coefficient")) >= _NONE:
        raise line.error(f"the coefficient {quoted(token)} counts as infinite. Rescale it below 1e20.")
    return value


def _limit(line: Line, token: str) -> float:
    """A bound or right-hand side, which may be infinite."""
    value = as_float(token)
    return (
        math.copysign(_NONE, value)
        if value is not None and math.isinf(value)
        else line.real(token, "the value")
    )
