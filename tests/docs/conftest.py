"""The files that the manual's examples name."""

import pytest

from ccconsole.demo.catalogue import catalogue
from ccconsole.formats.elements.write import to_lines
from tests.cli.conftest import command, ops  # noqa: F401
from tests.samples import NOW, conjunction, write_messages

ALERT = conjunction(91007, "ROCKET BODY 7", 30.0, hours=4)  # soon, so that searches and flights are short


@pytest.fixture(scope="session")
def element_sets():
    return to_lines(catalogue(NOW, count=10).sets)


@pytest.fixture
def samples(ops, element_sets):  # noqa: F811
    write_messages(ops, alert=ALERT)
    write_messages(ops / "inbox", alert=ALERT)
    (ops / "active.tle").write_text(element_sets)
    (ops / "ccconsole.toml").write_text('[satellites.90001]\n[verification]\nspan = "1h"\n')
    return ops
