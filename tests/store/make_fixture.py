"""Writes the fixture of the current schema version: python -m tests.store.make_fixture

Run it when a version is added. The fixture of a released version never changes.
"""

import os
import sqlite3
import tempfile
from pathlib import Path

from ccconsole.desk.alerts.sentry import Sentry
from ccconsole.desk.clock import clock
from ccconsole.store import schema
from tests.desk.workspaces import deliver, open_desk
from tests.stories import AMBER, NOW, RED, kvn, update

FOLDER = Path(__file__).parent / "fixtures"
CONFIG = '[webhook]\nurl = "https://hooks.example.org"'


def main():
    os.environ["CCCONSOLE_USER"] = "operator"
    with tempfile.TemporaryDirectory() as folder:
        desk = open_desk(Path(folder), CONFIG, lambda: clock(NOW)())
        deliver(desk, kvn(RED), kvn(update(RED)), kvn(AMBER), "Service unavailable")
        red = desk.set_radius(desk.event("90001-91001"), 6.0)
        planner = desk.case(red).planner(NOW)
        desk.decide(red, "mitigate", "kept \u00e9", planner.select(*planner.burns([8600.0], [(0.05, 0.0, 0.0)])))
        Sentry(desk).look()
        for table in ("files", "deliveries", "rejections"):
            desk.store.query(f"UPDATE {table} SET path = CAST(replace(path, ?, '/ops') AS BLOB)", folder)
        lines = list(sqlite3.connect(desk.workspace.database).iterdump())
    version = len(schema.MIGRATIONS)
    lines += [f"PRAGMA application_id = {schema.APPLICATION_ID};", f"PRAGMA user_version = {version};"]
    FOLDER.mkdir(exist_ok=True)
    (FOLDER / f"version-{version}.sql").write_text("\n".join(lines).replace(folder, "/ops") + "\n")


if __name__ == "__main__":
    main()
