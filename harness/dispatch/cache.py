"""Certified instances, kept on disk so that the next run of a study starts at once."""

import hashlib
import os
import pickle
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from io import BufferedIOBase
from pathlib import Path

from ...problems.errors import InputError
from ..processes.parcels import Parcel

FOLDER, SIZE = "RATEBENCH_CACHE", "RATEBENCH_CACHE_GB"  # environment variables
GIGABYTES = 2.0
KEPT, UNFINISHED = ".instance", ".instance-part"  # no file with another ending is ever touched
CHECKSUM = 32  # bytes
ABANDONED = 3600  # seconds, after which an unfinished file has lost its writer


@dataclass(frozen=True)
class Cache:
    """A file is a checksum and then a pickle, and appears by one rename. So runs may share a folder unlocked.

    A cache only ever saves time: what cannot be read or written is made again.
    """

    folder: Path
    capacity: float  # in bytes

    @classmethod
    def configured(cls) -> "Cache | None":
        """None where it is switched off, or where another user could put a pickle into it."""
        from platformdirs import user_cache_path

        named, size = os.environ.get(FOLDER), os.environ.get(SIZE) or GIGABYTES
        try:
            capacity = 1e9 * float(size)
        except ValueError:
            capacity = -1.0
        if not capacity >= 0:
            raise InputError(f"{SIZE} is {size!r}; it must be a number of gigabytes, 0 or more")
        if capacity == 0 or (named or "").lower() in ("off", "0"):
            return None
        with suppress(OSError, RuntimeError):  # there may be no home
            folder = (Path(named).expanduser() if named else user_cache_path("ratebench")) / "instances"
            folder.mkdir(0o700, parents=True, exist_ok=True)
            status = folder.stat()
            if os.name == "nt" or (status.st_uid == os.getuid() and not status.st_mode & 0o022):
                return cls(folder.absolute(), capacity)
        return None

    def has(self, key: str) -> bool:
        return os.path.isfile(self._file(key))

    def get(self, key: str) -> object | None:
        file = self._file(key)
        with suppress(OSError):
            with file.open("rb") as stream:
                if stream.read(CHECKSUM) == _checksum(key, stream):
                    with suppress(OSError):
                        file.touch()  # the files that have gone unused for longest are the first to go
                    stream.seek(CHECKSUM)
                    return pickle.load(stream)
            file.unlink()
        return None

    def put(self, key: str, thing: object) -> None:
        if Parcel.of(thing).size + CHECKSUM > self.capacity:
            return
        with suppress(OSError):
            descriptor, name = tempfile.mkstemp(UNFINISHED, dir=self.folder)
            try:
                with open(descriptor, "w+b") as stream:
                    stream.seek(CHECKSUM)
                    pickle.dump(thing, stream, protocol=5)
                    checksum = _checksum(key, stream)
                    stream.seek(0)
                    stream.write(checksum)
                os.replace(name, self._file(key))
            finally:
                Path(name).unlink(missing_ok=True)
        self._trim()

    def _file(self, key: str) -> Path:
        return self.folder / (key + KEPT)

    def _trim(self) -> None:
        files: list[tuple[os.stat_result, Path]] = []
        for file in self.folder.glob(f"*{KEPT}*"):
            with suppress(OSError):  # another run may be trimming too
                files.append((file.stat(), file))
        total = 0
        for status, file in sorted(files, key=lambda each: -each[0].st_mtime_ns):
            total += status.st_size * (file.suffix == KEPT)
            stale = file.suffix == UNFINISHED and status.st_mtime < time.time() - ABANDONED
            if stale or (file.suffix == KEPT and total > self.capacity):
                with suppress(OSError):
                    file.unlink()


def _checksum(key: str, stream: BufferedIOBase) -> bytes:
    """Of the key and the file's pickle."""
    stream.seek(CHECKSUM)
    return hashlib.file_digest(stream, lambda: hashlib.sha256(key.encode())).digest()
