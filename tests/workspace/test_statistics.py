import json
from dataclasses import replace

import pytest

from ccconsole.cli.main import main
from ccconsole.demo.conjunctions import Craft
from ccconsole.events.journal import BurnState
from ccconsole.formats.cdm.write import to_xml
from ccconsole.formats.object_types import debris_family, object_type
from ccconsole.views.layout import plain_text
from ccconsole.views.statistics import statistics_text
from ccconsole.workspace import decisions, schedule
from ccconsole.workspace.statistics import statistics
from tests.export.reports.cases import AMBER, GREEN, KINDS, RED
from tests.samples import HOSTILE, HOUR, NOW, deliver, numbered, only_event, select_burn, workspace_at

EARLIER, FEBRUARY = NOW - 9 * HOUR, {"tca": NOW - 24 * 20 * HOUR, "created": NOW - 24 * 21 * HOUR}
FIELDS = ("messages", "events", "maneuvers", "alarms", "faded", "avoided", "standing")


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    workspace = deliver(
        workspace_at(tmp_path_factory.mktemp("workspace")),
        *(numbered(RED, 1, "FENGYUN 1C DEB", created=EARLIER), numbered(GREEN, 1, "FENGYUN 1C DEB")),  # faded
        to_xml(numbered(GREEN, 1, "FENGYUN 1C DEB").message()),  # the same message again
        *(numbered(RED, 2, "Fengyun-1C Deb", None, created=EARLIER), numbered(GREEN, 2, "Fengyun-1C Deb", None)),
        numbered(AMBER, 3, "IRIDIUM 33 DEB", **FEBRUARY),
        numbered(GREEN, 4, "SL-16 R/B", None, primary=Craft("90002", "DEMO-2", "PAYLOAD")),
        numbered(GREEN, 5, "CUBESAT", "PAYLOAD", **FEBRUARY),
    )
    decisions.decide(workspace, workspace.event("90001-92002"), "mitigate")
    return workspace


def stats(workspace, capsys, *arguments):
    assert main(["stats", "--workspace", str(workspace.paths.root), "--now", NOW.isoformat(), *arguments]) == 0
    return capsys.readouterr().out


def test_events_are_counted_by_every_grouping(workspace, capsys):
    records = json.loads(stats(workspace, capsys, "--json"))
    assert [(each["by"], each["key"], *(each[field] for field in FIELDS)) for each in records] == [
        ("total", None, 7, 5, 1, 3, 1, 1, 1),
        ("month", "2026-02", 2, 2, 0, 1, 0, 0, 1),
        ("month", "2026-03", 5, 3, 1, 2, 1, 1, 0),
        ("satellite", "90001", 6, 4, 1, 3, 1, 1, 1),
        ("satellite", "90002", 1, 1, 0, 0, 0, 0, 0),
        ("level", "amber", 1, 1, 0, 1, 0, 0, 1),
        ("level", "green", 6, 4, 1, 2, 1, 1, 0),
        ("object_type", "debris", 5, 3, 1, 3, 1, 1, 1),
        ("object_type", "payload", 1, 1, 0, 0, 0, 0, 0),
        ("object_type", "rocket body", 1, 1, 0, 0, 0, 0, 0),
        ("debris_family", "FENGYUN 1C", 4, 2, 1, 2, 1, 1, 0),
        ("debris_family", "IRIDIUM 33", 1, 1, 0, 1, 0, 0, 1),
    ]


def test_the_text_says_how_many_alarms_faded_and_can_be_narrowed(workspace, capsys):
    assert "Of 3 alarms, 1 (33 %) faded without a burn" in stats(workspace, capsys)
    narrowed = stats(workspace, capsys, "--filter", "past", "--by", "debris-family")
    assert "IRIDIUM 33" in narrowed
    assert "FENGYUN" not in narrowed
    assert "Satellite" not in narrowed


def test_an_empty_workspace_counts_zero(tmp_path, capsys):
    (whole,) = json.loads(stats(workspace_at(tmp_path), capsys, "--json"))
    assert whole == {"by": "total", "key": None, "name": None, **dict.fromkeys(FIELDS, 0)}
    assert "no events" in stats(workspace_at(tmp_path), capsys)


def test_an_alarm_that_lost_its_pc_has_not_faded(tmp_path):
    workspace = deliver(workspace_at(tmp_path), replace(RED, created=EARLIER), *KINDS["no covariance"][0])
    whole = statistics(workspace)[0].counts
    assert (whole.alarms, whole.faded, whole.standing) == (1, 0, 1)


def test_a_burn_counts_until_it_is_cancelled(tmp_path):
    workspace = deliver(workspace_at(tmp_path), RED)
    decisions.decide(workspace, select_burn(workspace), "ignore")
    assert statistics(workspace)[0].counts.maneuvers == 1
    schedule.mark_burn(
        workspace, decisions.decide(workspace, only_event(workspace), "mitigate").order, BurnState.CANCELLED
    )
    assert statistics(workspace)[0].counts.maneuvers == 0


def test_a_long_grouping_is_summed_and_names_stay_text(tmp_path):
    messages = [numbered(GREEN, number, f"{name} DEB") for number, name in enumerate(HOSTILE)]
    tallies = statistics(deliver(workspace_at(tmp_path), *messages))
    assert "[BOLD RED]X[/]" in plain_text([statistics_text(tallies, 120)], 120)
    lines = plain_text([statistics_text(tallies, 80, most=2)], 80).splitlines()
    assert lines[-1].split()[:4] == ["4", "others", "4", "4"]
    assert all(line.isprintable() and not line.endswith("\u2026") for line in lines)


@pytest.mark.parametrize(
    ("stated", "name", "kind", "family"),
    [
        (None, "COSMOS 2251 DEB", "debris", "COSMOS 2251"),
        ("UNKNOWN", "BREEZE-M DEB (TANK)", "debris", "BREEZE M"),
        (None, "DELTA 1 R/B Debris", "debris", "DELTA 1 R/B"),
        ("DEBRIS", "WESTFORD NEEDLES", "debris", "unnamed"),
        (None, "DEBUT (ORIZURU)", "unknown", None),
        ("PAYLOAD", "REMOVE DEBRIS", "payload", None),
        ("OTHER", "X", "other", None),
    ],
)
def test_type_and_family_follow_the_catalogue_names(stated, name, kind, family):
    assert object_type(stated, name) == kind
    assert kind != "debris" or debris_family(name) == family


def test_on_a_set_clock_later_messages_are_not_counted(tmp_path, capsys):
    later = {"created": NOW + HOUR}
    workspace = deliver(workspace_at(tmp_path, NOW + 2 * HOUR), GREEN, replace(RED, **later), numbered(RED, 1, **later))
    decisions.decide(workspace, workspace.event("90001-92001"), "mitigate")
    whole = json.loads(stats(workspace, capsys, "--json"))[0]
    assert [whole[field] for field in FIELDS] == [1, 1, 0, 0, 0, 0, 0]
    assert main(["handover", "--workspace", str(tmp_path), "--now", NOW.isoformat(), "--json"]) == 0
    assert [(each["section"], each["messages"]) for each in json.loads(capsys.readouterr().out)] == [("shift", 1)]


def test_years_go_by_the_tca_in_utc(tmp_path, capsys):
    new_year = NOW.replace(month=1, day=1, hour=0)
    times = [new_year - 9000 * HOUR, new_year - HOUR / 60, new_year - 50 * HOUR, new_year + HOUR / 60]
    workspace = deliver(
        workspace_at(tmp_path),
        *(numbered(AMBER, number, tca=tca, created=tca - 9 * HOUR) for number, tca in enumerate(times)),
    )
    _, *years = json.loads(stats(workspace, capsys, "--by", "year", "--json"))
    assert [(year["key"], year["alarms"]) for year in years] == [("2024", 1), ("2025", 2), ("2026", 1)]
    assert "Year of TCA" in stats(workspace, capsys, "--by", "year")
