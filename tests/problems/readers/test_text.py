import bz2
import gzip
import lzma
import os

import pytest

from ratebench.problems import limits
from ratebench.problems.errors import InputError
from ratebench.problems.readers import read_bytes, read_text

TEXT = "café – 1\n\nsecond\n"
PACKERS = [gzip.compress, bz2.compress, lzma.compress]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(write, encoding, end):
    assert read_text(write(TEXT.replace("\n", end).encode(encoding))) == TEXT


@pytest.mark.parametrize("pack", PACKERS)
def test_archives(write, refused, pack):
    packed = pack(TEXT.encode("utf-16"))
    assert read_text(write(packed)) == TEXT
    refused(read_bytes, packed[:-9], None, "truncated or damaged")
    with limits.raised({"file-bytes": 2000}):
        refused(read_bytes, pack(b"0" * 100_000), None, "--limit file-bytes")


def test_the_limit_named_applies(refused):
    refused(read_text, "#" * 1_000_001, None, "--limit config-bytes", limit="config-bytes")


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        (b"one\ntwo\x00 and more", 2, "binary"),
        (b"one\r\n\x81", 2, "Save the file as UTF-8"),
        ("one\ntwo".encode("utf-16")[:-1], 2, "not UTF-16"),
        (b"PK\x03\x04", None, "spreadsheet"),
        (b"version https://git-lfs.github.com/spec/v1\n", None, "git lfs pull"),
    ],
)
def test_what_is_not_text(refused, content, line, words):
    refused(read_text, content, line, words)


@pytest.mark.parametrize(
    ("name", "words"), [("absent", "no such file"), ("", "folder"), ("a\0b", "cannot be read")]
)
def test_what_is_not_a_file(tmp_path, name, words):
    with pytest.raises(InputError, match=words):
        read_bytes(str(tmp_path / name))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="pipe or a device"):
        read_bytes(tmp_path / "pipe")


def test_permission_denied(refused, monkeypatch):
    def deny(*_):
        raise PermissionError

    monkeypatch.setattr("ratebench.problems.readers.text.open", deny, raising=False)
    refused(read_bytes, "1", None, "permission")
