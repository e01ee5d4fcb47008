"""Sizes past which input is refused before any memory is taken. `--limit NAME=VALUE` raises one."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from .errors import InputError, suggestion

DEFAULTS: Mapping[str, float] = {
    "config-bytes": 1e6,  # a config file's size
    "config-nodes": 2e5,  # its values, once aliases are expanded
    "cells": 2e5,  # the cells of one config
    "iterations": 1e7,  # iterations of one run, and seeds of one cell
    "dimension": 1e7,  # a size that a header, an index or a config claims
    "file-bytes": 5e8,  # a data file's size, once decompressed
    "memory": 4e9,  # bytes: what a cell is estimated to need, and what its worker may take
}

_current: ContextVar[Mapping[str, float]] = ContextVar("limits", default=DEFAULTS)


def current() -> Mapping[str, float]:
    """The limits in force."""
    return _current.get()


@contextmanager
def raised(changes: Mapping[str, float]) -> Iterator[None]:
    """Run a block under other limits."""
    for name in changes:
        if name not in DEFAULTS:
            raise InputError(f"there is no limit named {name!r}. {suggestion(name, DEFAULTS)}")
    token = _current.set({**current(), **changes})
    try:
        yield
    finally:
        _current.reset(token)


def enforce(name: str, value: float, what: str, file: object = None, line: int | None = None) -> None:
    """Refuse `value`, described to the user as `what`, if it is past the limit `name`."""
    limit = current()[name]
    if value > limit:
        shown = f"{value:,.0f}" if value < 1e18 else "over 1e18"
        raise InputError(
            f"{what} is {shown}, above the limit of {limit:,.0f}. If you mean it, pass --limit {name}=N.",
            file,
            line,
        )
