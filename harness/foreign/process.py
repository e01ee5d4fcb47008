"""A running program: its requests, its log, and its end."""

import contextlib
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections import deque
from pathlib import Path
from typing import NoReturn

import psutil

from ..processes.keeper import die_with_the_parent
from .command import Command, ProgramError

LOG_LINES = 20
GLANCE = 0.25  # seconds between two looks at a silent program
BLOCKED = 4  # looks, after which a program that is seen to wait for input is stuck
IDLE = 120  # the same, where the system does not say what it waits for


def quoted(line: bytes) -> str:
    text = line.decode(errors="replace").strip()
    return f"`{text if len(text) <= 120 else f'{text[:90]} … {text[-25:]}'}`"


def _reads_a_pipe(process: psutil.Process) -> bool | None:
    """None where the system does not say."""
    try:
        place = Path(f"/proc/{process.pid}/wchan").read_text()
    except OSError:
        return None
    return None if place == "0" else "pipe" in place or (place == "do_wait" and bool(process.children()))


class Process:
    def __init__(self, command: Command) -> None:
        self.errors, self.notes = tempfile.TemporaryFile(), deque[bytes](maxlen=LOG_LINES)  # noqa: SIM115
        try:
            self.child = subprocess.Popen(
                command.words(),
                cwd=command.folder,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self.errors,
                bufsize=0,
                preexec_fn=die_with_the_parent if sys.platform == "linux" else None,
            )
        except OSError as error:
            self.errors.close()
            raise ProgramError(f"{command.text} does not start: {error.strerror}") from None
        assert self.child.stdin and self.child.stdout
        self.input, self.output = self.child.stdin, self.child.stdout
        self._whole, self._begun = deque[bytes](), bytearray()  # lines that have been read, and the next one
        self._held = b""  # replies that have not been written
        self.last, self.reads, self.listening, self.stuck = b"", 0, False, False
        threading.Thread(target=self._watch, daemon=True).start()

    def request(self) -> bytes:
        """The next line that starts with @, without its newline."""
        while True:
            while not self._whole:
                self._read()
            line = self._whole.popleft()
            if line.startswith(b"@"):
                break
            self.notes.append(line)
        if self.stuck:
            self._report_deadlock(line)
        self.last = line
        return line

    def _read(self) -> None:
        if self._held:
            self._write()
        self.listening = True
        *whole, rest = (chunk := self.output.read(2**16)).split(b"\n")
        self.listening, self.reads = False, self.reads + 1
        if self._begun and whole:
            whole[0], self._begun = bytes(self._begun) + whole[0], bytearray()
        self._whole.extend(whole)
        if rest:
            self._begun += rest
        if not chunk:
            line = bytes(self._begun)
            if not line.startswith(b"@"):
                self.notes.append(line)
                line = b""
            (self._report_deadlock if self.stuck else self._report_end)(line)

    def reply(self, text: bytes) -> None:
        """Where the program has sent its next request ahead, the two replies go together."""
        self._held += text + b"\n"
        if not self._whole:
            self._write()

    def _write(self) -> None:
        try:
            while self._held:  # a signal may cut a long write short
                self._held = self._held[self.input.write(self._held) :]
        except OSError:
            self._report_end(b"")

    def fail(self, reason: str) -> NoReturn:
        self.kill()
        self.errors.seek(max(self.errors.seek(0, os.SEEK_END) - 4000, 0))
        lines = [*self.notes, *self.errors.readlines()[-LOG_LINES:]]
        log = [line.decode(errors="replace").rstrip()[:500] for line in lines if line.strip()]
        ending = f". Its log ends: {' | '.join(log[-3:])}" if log else ""
        raise ProgramError(reason + ending, "\n".join(log))

    def _after(self) -> str:
        return f"after {quoted(self.last)}" if self.last else "before its first request"

    def _report_deadlock(self, line: bytes) -> NoReturn:
        """Its input was closed, so it has most likely left, and flushed what it held."""
        held = f"it had written {quoted(line)}" if line else f"no request has come {self._after()}"
        self.fail(f"the program waits for a reply, but {held}; end each request with a newline, and flush")

    def _report_end(self, line: bytes) -> NoReturn:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.child.wait(2)
        code = self.child.returncode
        fate = "closed its output" if code is None else f"exited with status {code}"
        if code is not None and code < 0:
            fate = f"was killed by signal {-code} ({signal.strsignal(-code)})"
        self.fail(f"the program {fate} {f'in the middle of {quoted(line)}' if line else self._after()}")

    def _family(self) -> list[psutil.Process]:
        with contextlib.suppress(psutil.Error):
            if self.child.poll() is None:
                return [root := psutil.Process(self.child.pid), *root.children(recursive=True)]
        return []

    def _watch(self) -> None:
        """Break the deadlock in which each side waits for the other's line."""
        seen, looks = None, 0
        while self.child.poll() is None and not self.stuck:
            time.sleep(GLANCE)
            with contextlib.suppress(psutil.Error):
                family = self._family() if seen and seen[0] == self.reads else []
                now = self.reads, [each.cpu_times()[:2] for each in family]
                asleep = all(each.status() == psutil.STATUS_SLEEPING for each in family)
                reading = {_reads_a_pipe(each) for each in family}
                waits = self.listening and family and asleep and now == seen and False not in reading
                seen, looks = now, looks + 1 if waits else 0
                self.stuck = looks >= (IDLE if None in reading else BLOCKED)
        if self.stuck:
            with contextlib.suppress(OSError):
                self.input.close()
            time.sleep(1)
            self.kill()

    def kill(self) -> None:
        for each in self._family():
            with contextlib.suppress(psutil.Error):
                each.kill()
        self.child.wait()

    def close(self, politely: bool = False) -> None:
        """Politely, the `@next` that is due gets its 0, and the program has a moment to leave."""
        with contextlib.suppress(OSError, ValueError, subprocess.TimeoutExpired):
            if politely:
                self.input.write(self._held + b"0\n")
                self.child.wait(2)
        self.kill()
        for stream in (self.input, self.output, self.errors):
            with contextlib.suppress(OSError):
                stream.close()
