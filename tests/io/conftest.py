import pytest


@pytest.fixture
def write(tmp_path):
    """Writes lines of text, or bytes, to a file and gives its path."""

    def to_file(*lines, name="data.csv", encoding="utf-8"):
        path = tmp_path / name
        binary = lines and isinstance(lines[0], bytes)
        path.write_bytes(lines[0] if binary else "\n".join([*lines, ""]).encode(encoding))
        return path

    return to_file
