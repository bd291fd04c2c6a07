import pytest

from tests.maneuvers.cases import Ops


@pytest.fixture
def ops(tmp_path, capsys):
    return Ops(tmp_path, capsys)
