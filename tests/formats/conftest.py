import pytest


@pytest.fixture
def saved(tmp_path):
    """Writes a file whose name says nothing true about it."""

    def save(content, name="file.gz"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
