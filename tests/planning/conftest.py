import pytest

from tests.planning.cases import Ops


@pytest.fixture
def ops(tmp_path, capsys):
    return Ops(tmp_path, capsys)
