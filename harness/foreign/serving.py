"""A program as a solver. It is started once in each process, and then serves task after task."""

import atexit
import os
import threading
from collections.abc import Callable
from functools import partial

from ...algorithms.task import Task
from ...problems.errors import Skip
from .command import Command, ProgramError
from .process import Process, quoted
from .wire import Answerer, Malformed, Wire


class Conversation:
    def __init__(self, command: Command) -> None:
        self.process = Process(command)
        self.asked = False  # its `@next` has been read, and awaits a reply
        self.in_step = True  # it is between two tasks
        self.tasks = 0  # those that it has seen through

    def serve(self, task: Task) -> object:
        process, wire, self.in_step = self.process, Wire(task), False
        if not self.asked and (line := process.request()).split() != [b"@next"]:
            moment = "once a task is over" if self.tasks else "first"
            process.fail(f"the program wrote {quoted(line)}, but must ask `@next` {moment}")
        process.reply(b"1")
        self.asked = False
        answerers: dict[bytes, Answerer] = {b"@report": partial(self._report, task, wire)}
        while True:
            line = process.request()
            name, _, text = line.partition(b" ")
            try:
                if name not in answerers:
                    word, text, *_ = *line[1:].rstrip().split(None, 1), b"", b""
                    name = b"@" + word
                if name in answerers:
                    process.reply(answerers[name](text))
                elif name == b"@next":
                    return self._end(asked=True)
                elif name == b"@result":
                    point = wire.point(text)
                    self._end()
                    return point
                elif name == b"@decline":
                    self._end()
                    raise Skip(text.decode(errors="replace"))
                elif name == b"@get":
                    if len(text.split()) != 1:
                        raise Malformed("it must name one member")
                    process.reply(wire.get(text.decode(errors="replace")))
                else:
                    answerers[name] = wire.answerer(name[1:].decode(errors="replace"))
                    process.reply(answerers[name](text))
            except Malformed as error:
                process.fail(f"the program wrote {quoted(line)}: {str(error).rstrip('.')}")

    def _report(self, task: Task, wire: Wire, text: bytes) -> bytes:
        point = wire.point(text)
        try:
            task.report(point)
        except BaseException as ending:  # that is how the task ends a solver's own loop
            if not isinstance(ending, Exception):  # after an error, the program may have asked ahead
                self._end()
            raise
        return b"1"

    def _end(self, asked: bool = False) -> None:
        if not asked:
            self.process.reply(b"0")
        self.asked, self.in_step, self.tasks = asked, True, self.tasks + 1


# By process and thread, since a forked worker must not share its parent's pipes.
_OPEN: dict[tuple[int, int, Command], Conversation | ProgramError] = {}


def solver(command: Command) -> Callable[[Task], object]:
    def solve(task: Task) -> object:
        key = os.getpid(), threading.get_ident(), command
        conversation = _OPEN.pop(key, None) or Conversation(command)
        if isinstance(conversation, ProgramError):
            _OPEN[key] = conversation
            raise conversation.with_traceback(None)
        try:
            return conversation.serve(task)
        except ProgramError as error:
            if conversation.process.stuck and not conversation.process.last:  # every task would wait as long
                _OPEN[key] = error
            raise
        finally:
            if conversation.in_step:
                _OPEN[key] = conversation
            else:  # it was left in the middle of a task, so the next one gets a fresh process
                conversation.process.close()

    return solve


@atexit.register
def dismiss() -> None:
    """End the programs that this thread has started."""
    for key in [key for key in _OPEN if key[:2] == (os.getpid(), threading.get_ident())]:
        if isinstance(conversation := _OPEN.pop(key), Conversation):
            conversation.process.close(politely=True)
