import sqlite3
from contextlib import closing

from ccconsole.store.schema import MIGRATIONS

KINDS = {
    "cannot be read: Permission denied": "unreadable",
    "the folder cannot be read: Permission denied": "unreadable",
    "the ephemeris has no catalogue number; give it an OBJECT_ID": "no_catalogue_number",
    'the ephemeris of "2024-001A" has no catalogue number; put designator': "no_catalogue_number",
    'TCA is "cannot be read: soon"; expected a time': "content",
}


def test_rejections_of_version_1_get_their_kind_from_their_words():
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(MIGRATIONS[0])
        database.executemany("INSERT INTO rejections VALUES (x'00', NULL, ?)", [(cause,) for cause in KINDS])
        database.executescript(MIGRATIONS[1])
        assert dict(database.execute("SELECT cause, kind FROM rejections")) == KINDS
