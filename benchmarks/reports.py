"""How long the statistics, the handover and each report take. Run: python -m benchmarks.reports [EVENTS]

The large workspace is 200 generated events of five messages each, copied in the database under other ids.
"""

import random
import sys
import tempfile
import time
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

from ccconsole.demo.scenario import routine
from ccconsole.export.reports import FORMATS, Report, render
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.views.handover import handover_text
from ccconsole.views.layout import plain_text
from ccconsole.workspace import intake
from ccconsole.workspace.clock import clock
from ccconsole.workspace.handover import handover
from ccconsole.workspace.ingest.inbox import walk
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.statistics import statistics
from ccconsole.workspace.workspace import Workspace

NOW = datetime(2024, 3, 12, tzinfo=UTC)
ORIGINALS = 200
UPDATES = 5
ONE_ALARM_IN = 100


def generated(folder):
    workspace = Workspace(WorkspacePaths(folder).create(), clock(NOW))
    dice = random.Random(0)
    for number in range(ORIGINALS):
        event = routine(number, NOW, dice)
        event = event if number % ONE_ALARM_IN else replace(event, radial_m=15.0, horizontal_m=50.0)
        for update in range(UPDATES):
            message = replace(event, created=event.created - timedelta(hours=8 * update)).message()
            (workspace.paths.inbox / f"{number}-{update}.cdm").write_text(to_kvn(message))
    list(intake.ingest_files(workspace, walk(str(workspace.paths.inbox))))
    return workspace


def multiply(store, times):
    count = ORIGINALS * UPDATES
    changes = {
        "serial": f"serial + ?1 * {count}",
        "digest": "digest || ?1",
        "pair": "pair || ?1",
        "id": "id || '-' || ?1",
    }
    with store.writing():
        for table in ("messages", "assessments", "events", "event_names"):
            names = [name for _, name, *_ in store.query(f"PRAGMA table_info({table})")]
            columns = ", ".join(changes.get(name, name) for name in names)
            last = store.value(f"SELECT max(rowid) FROM {table}")
            for copy in range(1, times):
                store.query(f"INSERT INTO {table} SELECT {columns} FROM {table} WHERE rowid <= {last}", 1000 + copy)


def timed(label, work, *arguments):
    started = time.process_time()
    result = work(*arguments)
    print(f"{label}: {time.process_time() - started:.2f} s of CPU")
    return result


def main():
    with tempfile.TemporaryDirectory() as folder:
        workspace = generated(Path(folder))
        red = workspace.event(max(workspace.rows(), key=lambda row: row.level).id)
        report = Report(open_case(workspace, red), NOW)
        options = timed("the burn table and the cheapest burns", lambda: report.maneuver)
        print(f"with {len(options.planner.encounters.others)} other events of the satellite")
        for format in FORMATS:
            timed(f"{format} report, {red.assessment.level.word}", render, report, format)
        multiply(workspace.store, int(sys.argv[1] if sys.argv[1:] else 50_000) // ORIGINALS)
        print(timed("statistics", statistics, workspace)[0].counts)
        shift = timed("handover", handover, workspace)
        timed(f"its text, with {len(shift.open)} open events", plain_text, [handover_text(shift)], 120)


if __name__ == "__main__":
    main()
