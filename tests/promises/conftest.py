import pytest

from .operating import restore, workspace


@pytest.fixture
def webhook(tmp_path):
    with workspace(tmp_path) as stand_in:
        yield stand_in


@pytest.fixture
def stored(tmp_path, webhook):
    """The first release's workspace, not yet opened, as the current folder."""
    restore(tmp_path)
    return tmp_path
