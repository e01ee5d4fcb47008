"""The two ways in which ratebench refuses: bad input, and a theorem that does not apply."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A config, data file or argument that cannot be used. The command line exits with 2."""

    def __init__(self, cause: str, file: object = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        if self.file is None:
            return self.cause
        place = f"{self.file}, line {self.line}" if self.line else str(self.file)
        return f"{place}: {self.cause}"


class Skip(Exception):
    """A hypothesis fails, or a solver declines an instance. The message is the row's reason."""


def suggestion(name: object, valid: Iterable[str]) -> str:
    """A sentence that offers the valid name nearest to a mistaken one."""
    names = sorted(valid)
    if not names:
        return "None is accepted here."
    typed = str(name).lower()
    nearest = max(names, key=lambda v: difflib.SequenceMatcher(None, typed, v.lower()).ratio())
    if difflib.SequenceMatcher(None, typed, nearest.lower()).ratio() >= 0.6:
        return f"Did you mean {nearest!r}?"
    listing = ", ".join(names[:12]) + (", ..." if len(names) > 12 else "")
    return f"The nearest valid name is {nearest!r} (valid: {listing})."
