import pytest

from ratebench.problems.errors import InputError


@pytest.fixture
def write(tmp_path):
    """Save text or bytes, under a name that gives no hint of the format, and return the path."""

    def save(content, name="données 1"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    return save


@pytest.fixture
def refused(write):
    """Assert that a reader refuses some content, naming the file, the line and the words given."""

    def check(read, content, line, words, **options):
        path = write(content)
        with pytest.raises(InputError) as caught:
            read(path, **options)
        assert (caught.value.file, caught.value.line) == (path, line), caught.value
        assert words in caught.value.cause

    return check
