"""Writes the fixture of the current schema version: python -m tests.store.make_fixture

Run it when a version is added. The fixture of a released version never changes.
"""

import os
import sqlite3
import tempfile
from pathlib import Path

from ccconsole.alerts.detector import AlertDetector
from ccconsole.store import schema
from ccconsole.workspace.clock import clock
from tests.stories import AMBER, NOW, RED, kvn, update
from tests.workspace.workspaces import deliver, open_workspace

FOLDER = Path(__file__).parent / "fixtures"
CONFIG = '[webhook]\nurl = "https://hooks.example.org"'


def main():
    os.environ["CCCONSOLE_USER"] = "operator"
    with tempfile.TemporaryDirectory() as folder:
        workspace = open_workspace(Path(folder), CONFIG, lambda: clock(NOW)())
        deliver(workspace, kvn(RED), kvn(update(RED)), kvn(AMBER), "Service unavailable")
        red = workspace.set_radius(workspace.event("90001-91001"), 6.0)
        planner = workspace.case(red).planner(NOW)
        workspace.decide(red, "mitigate", "kept \u00e9", planner.select(*planner.burns([8600.0], [(0.05, 0.0, 0.0)])))
        AlertDetector(workspace).look()
        for table in ("files", "deliveries", "rejections"):
            workspace.store.query(f"UPDATE {table} SET path = CAST(replace(path, ?, '/ops') AS BLOB)", folder)
        lines = list(sqlite3.connect(workspace.paths.database).iterdump())
    version = len(schema.MIGRATIONS)
    lines += [f"PRAGMA application_id = {schema.APPLICATION_ID};", f"PRAGMA user_version = {version};"]
    FOLDER.mkdir(exist_ok=True)
    (FOLDER / f"version-{version}.sql").write_text("\n".join(lines).replace(folder, "/ops") + "\n")


if __name__ == "__main__":
    main()
