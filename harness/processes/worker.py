"""A process that runs one function after another, and can be ended at any moment."""

import atexit
import contextlib
import ctypes
import gc
import multiprocessing
import multiprocessing.util
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from math import inf
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

from .keeper import KEEPS, end_descendants, fate, keep
from .parcels import Parcel
from .watch import Step, report_to

M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3
THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
STARTING = Step("its process did not start", 600.0)
DISMISSAL = Parcel(b"", [])
RETIRING = 2.0  # seconds, in which an idle worker may leave by itself


class Answer(NamedTuple):
    value: Any = None
    failure: str = ""  # why there is no value


class Worker:
    """The clock of a call stops while the worker starts, and during each `watched` step."""

    def __init__(self, fork: bool) -> None:
        context: Any = multiprocessing.get_context("fork" if fork else "spawn")
        self.connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=[theirs, os.getpid(), fork])
        self._process.start()
        theirs.close()
        self.deadline = inf  # by time.monotonic; infinite while it is idle
        self._step: Step | None = None
        self._timeout = self._left = 0.0

    @property
    def alive(self) -> bool:
        return not self.connection.closed and self._process.is_alive()

    def start(self, function: Callable[[Any], object], argument: object, timeout: float) -> None:
        self._timeout = self._left = timeout
        self._step, self.deadline = STARTING, time.monotonic() + STARTING.seconds
        with contextlib.suppress(OSError):  # `answer` will find that it has ended
            Parcel.of((function, argument)).send(self.connection)

    def answer(self) -> Answer | None:
        """None while the call goes on. A worker that crashes or runs out of time is ended."""
        try:
            while self.connection.poll():
                if isinstance(message := Parcel.receive(self.connection).unpacked(), Answer):
                    self.deadline = inf
                    return message
                self._begin(message)
        except (EOFError, OSError):
            self._process.join(RETIRING)
            cause = self._step.failure if self._step else "its process crashed"
            return Answer(failure=f"{cause}: {fate(self.end())}")
        if time.monotonic() < self.deadline:
            return None
        self.end()
        overdue = f"timed out after {self._timeout:g} s; `timeout:` allows more"
        return Answer(failure=self._step.overdue if self._step else overdue)

    def _begin(self, step: Step | None) -> None:
        now = time.monotonic()
        if self._step is None:
            self._left = self.deadline - now
        self._step = step and step._replace(seconds=max(step.seconds, self._timeout))
        self.deadline = now + (self._step.seconds if self._step else self._left)

    def dismiss(self) -> None:
        """Ask it to leave, without waiting for that."""
        if self.deadline < inf:
            self._kill()
        else:
            with contextlib.suppress(OSError):
                DISMISSAL.send(self.connection)

    def end(self, patience: float = 0.0) -> int:
        """Its exit code, once neither it nor any process that it started is left."""
        self._process.join(patience)
        self._kill()
        self._process.join()
        self.connection.close()
        return self._process.exitcode

    def _kill(self) -> None:
        if KEEPS:
            self._process.terminate()
        elif self._process.is_alive():
            end_descendants(self._process.pid)
            self._process.kill()


def _serve(connection: Connection, owner: int, forked: bool) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    keep(owner)
    report_to(lambda step: Parcel.of(step).send(connection))
    if forked:
        atexit._clear()  # the owner's handlers go, but for the one that frees a pool's semaphores
        atexit.register(vars(multiprocessing.util)["_exit_function"])
    else:  # a solver finds the system's own start method, and may choose another
        multiprocessing.set_start_method(None, force=True)
    _tune()
    with contextlib.suppress(EOFError, OSError):
        while (call := Parcel.receive(connection)).pickled:
            _answered(call, connection).send(connection)
    _retire()


def _retire() -> None:
    """As Python itself would. Before 3.13, multiprocessing waits for a solver's idle pool and skips this."""
    getattr(threading, "_shutdown", lambda: None)()
    atexit._run_exitfuncs()
    if not KEEPS:
        end_descendants(os.getpid())


def _answered(call: Parcel, connection: Connection) -> Parcel:
    try:
        function, argument = call.unpacked()
        Parcel.of(None).send(connection)
        return Parcel.of(Answer(function(argument)))
    except BaseException as error:
        return Parcel.of(Answer(failure=f"raised {type(error).__name__}: {error}"))


def _tune() -> None:
    """Keep BLAS to one thread, and reuse the pages of temporaries."""
    gc.set_threshold(50_000)
    if any(os.environ.get(name) != "1" for name in THREAD_COUNTS):
        from threadpoolctl import threadpool_limits

        os.environ.update(dict.fromkeys(THREAD_COUNTS, "1"))
        threadpool_limits(1)
    if sys.platform == "linux":
        with contextlib.suppress(OSError, AttributeError):
            for option in (M_MMAP_THRESHOLD, M_TRIM_THRESHOLD):
                ctypes.CDLL(None).mallopt(option, 2**25)
