import pytest

from ccconsole.config import settings
from ccconsole.errors import UsageError


@pytest.mark.parametrize(("name", "encoding"), [("Космос", "cp1251"), ("ひまわり", "cp932"), ("表", "cp932")])
def test_a_name_in_a_code_page_that_cannot_be_told_is_refused_with_that_cause(tmp_path, name, encoding):
    path = tmp_path / "ccconsole.toml"
    path.write_bytes(f'[satellites.5]\nname = "{name}"\n'.encode(encoding))
    with pytest.raises(UsageError, match=r"line 2: .*save it as UTF-8"):
        settings.load(path)


def test_a_comment_may_be_in_any_code_page(tmp_path):
    path = tmp_path / "ccconsole.toml"
    path.write_bytes('# Космос\n[satellites.5]\nname = "K-1"\n'.encode("cp1251"))
    assert settings.load(path).policy.known("5").name == "K-1"
