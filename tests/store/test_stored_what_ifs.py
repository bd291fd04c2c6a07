"""The first release took every ephemeris for operational."""

import sqlite3
from contextlib import closing

import pytest

from ccconsole.store.schema import MIGRATIONS


@pytest.mark.parametrize(
    ("name", "what_if"),
    [
        ("own.oem", False),
        ("MEME_90001_DEMO1_0721140_SPECIAL_a_UNCLASSIFIED.txt", True),
        ("MEME_90001_SPECIALSAT_0721140_OPER__UNCLASSIFIED.txt", False),
        ("90001-91007-20260313T1200-burn-20260312T210000.oem", True),
        ("after-burn-2.oem", False),
    ],
)
def test_the_migration_finds_the_what_ifs_by_their_names(name, what_if):
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(MIGRATIONS[0])
        database.execute("INSERT INTO orbit_files VALUES (1, x'00', ?, 0, x'00')", [name])
        database.execute("INSERT INTO ephemerides VALUES (1, 0, '90001', 0, 0, 1)")
        database.executescript(MIGRATIONS[1])
        assert database.execute("SELECT name, what_if FROM ephemerides").fetchall() == [(name, what_if)]
