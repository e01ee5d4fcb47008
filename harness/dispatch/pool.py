"""The local engine: a pool of processes that can be killed one at a time."""

import gc
import multiprocessing.connection
import sys
import time
from collections import deque
from collections.abc import Callable, Collection
from concurrent.futures import Future
from typing import Any

from ..planning.importing import IMPORTS
from ..processes.worker import RETIRING, Worker
from .engine import Input, Lost, Result

FORK_BADLY = {"torch", "jax", "tensorflow"}


class LocalEngine:
    """It has no thread, which a fork would copy in mid-step. Jobs start and end during `wait`.

    So a job whose future has been cancelled is ended by the next `wait`.
    """

    remote = False

    def __init__(self, slots: int) -> None:
        self.slots = slots
        self._queue = deque[tuple[Future[Any], Callable[[Any], object], object, float]]()
        self._idle: list[Worker] = []
        self._busy: dict[Worker, Future[Any]] = {}

    def submit(self, function: Callable[[Input], Result], job: Input, timeout: float) -> Future[Result]:
        self._queue.append((future := Future[Result](), function, job, timeout))
        return future

    def wait(self, futures: Collection[Future[Result]]) -> list[Future[Result]]:
        while True:
            self._hand_out()
            if done := [future for future in futures if future.done()]:
                return done
            soonest = min(worker.deadline for worker in self._busy) - time.monotonic()
            multiprocessing.connection.wait([each.connection for each in self._busy], min(soonest, 1.0))
            for worker in list(self._busy):
                if answer := worker.answer():
                    self._busy.pop(worker).set_result(answer)
                    self._idle.append(worker)

    def result(self, future: Future[Any]) -> Any:
        value, failure = future.result()
        if failure:
            raise Lost(failure)
        return value

    def _hand_out(self) -> None:
        for worker in [worker for worker, future in self._busy.items() if future.cancelled()]:
            del self._busy[worker]
            worker.end()
        self._queue = deque(job for job in self._queue if not job[0].cancelled())
        if not self._queue:
            return
        self._idle = [worker for worker in self._idle if worker.alive]
        while len(self._idle) < min(len(self._queue), self.slots - len(self._busy)):
            self._idle.append(Worker(_forkable()))
        while self._queue and self._idle:
            future, function, job, timeout = self._queue.popleft()
            self._busy[worker := self._idle.pop(0)] = future
            worker.start(function, job, timeout)

    def close(self) -> None:
        workers = [*self._idle, *self._busy]
        for worker in workers:
            worker.dismiss()
        moment = time.monotonic() + RETIRING
        for worker in workers:
            worker.end(max(moment - time.monotonic(), 0))


def _forkable() -> bool:
    """Forking is quick. But a fork would lack the threads, and share the programs, that an import started."""
    if sys.platform != "linux" or FORK_BADLY & sys.modules.keys() or IMPORTS.started_something:
        return False
    gc.freeze()  # or a worker's collector would touch, and so copy, every page that it shares
    return True
