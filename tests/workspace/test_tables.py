"""What tables of objects and space weather do to a workspace."""

import json
import math
import pickle
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pymsis
import pytest

from ccconsole.assessment.assess import analyse
from ccconsole.astro.propagator.forces import Surroundings
from ccconsole.cli.main import main
from ccconsole.config.policy import Level
from ccconsole.formats.cdm.message import Tracking
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.formats.read import ALL_CONTENT, read_bytes
from ccconsole.maneuvers.force_model import forces_on
from ccconsole.probability.breakup import breakup
from ccconsole.workspace.opening import open_case
from tests.clock import START
from tests.reference import expected, needs_data
from tests.samples import TCA, deliver, message, only_event, open_workspace, with_objects
from tests.table_samples import SATCAT, SIZES, weather

DAY = timedelta(days=1)
STORMY = (60,) * 8


def unsized(level="amber", **changes):
    return replace(with_objects(message(level, **changes), radius_m=None, kind="UNKNOWN"), pc_reported=None)


def test_nasas_table_replaces_a_guess_in_stored_events(tmp_path):
    workspace = deliver(open_workspace(tmp_path), unsized())
    other_process = open_workspace(tmp_path)
    assert only_event(workspace).assessment.hbr.guessed
    assert workspace.rows()[0].level == Level.RED
    deliver(other_process, SIZES)
    assert workspace.rows()[0].level == Level.AMBER
    event = only_event(workspace)
    assert event.assessment.hbr.metres == pytest.approx(math.sqrt(3.5**2 + 0.25**2))
    assert not event.assessment.hbr.guessed
    assert "NASA's table" in event.assessment.hbr.source


def test_an_open_event_follows_a_new_table(tmp_path):
    workspace = deliver(open_workspace(tmp_path), unsized())
    assert open_case(workspace, only_event(workspace)).analysis.assessment.hbr.guessed
    deliver(workspace, SIZES)
    assert not open_case(workspace, only_event(workspace)).analysis.assessment.hbr.guessed


def test_the_message_and_the_configuration_come_before_the_table(tmp_path):
    config = "[objects.91001]\nradius_m = 2\nmass_kg = 1000"
    found = only_event(deliver(open_workspace(tmp_path, config), SIZES, message())).assessment
    assert found.hbr.metres == 4 + 2
    assert found.consequence.masses_kg == (2000, 1000)
    assert (found.consequence.catastrophic, found.consequence.fragments) == (True, 6801)
    assert found.level is Level.GREEN


def test_the_satcat_gives_the_type_and_a_better_guess(tmp_path):
    workspace = deliver(open_workspace(tmp_path), SATCAT, unsized(), unsized(secondary=91002))
    found = {row.secondary_id: workspace.event(row.id).assessment for row in workspace.rows()}
    assert found["91001"].secondary.kind == "ROCKET BODY"
    assert found["91001"].hbr.parts_m[1] == 3
    assert found["91002"].hbr.parts_m[1] == pytest.approx(10, abs=1e-3)
    assert all(assessment.hbr.guessed and "SATCAT" in assessment.hbr.source for assessment in found.values())
    assert found["91001"].consequence is None


def test_a_table_redoes_only_the_events_that_it_changes(tmp_path):
    workspace = deliver(open_workspace(tmp_path), SIZES, unsized(), unsized(secondary=91002))
    workspace.rows()
    deliver(workspace, SIZES + "91099,1,0,x,1,0,x\n")
    assert list(workspace.reassess()) == []
    deliver(workspace, SIZES.replace("0.05,0.03", "0.07,0.03"))
    assert list(workspace.reassess()) == [1]


def test_an_older_file_that_is_read_later_changes_nothing(tmp_path):
    store = open_workspace(tmp_path).store
    for radius, dated_s in (("0.7", 2.0), ("0.6", 1.0)):
        with store.writing():
            store.tables.add(read_bytes(SIZES.replace("0.5", radius).encode(), "", ALL_CONTENT).table_rows, dated_s)
    assert store.tables.facts("90001", "91001", START, TCA).secondary.radius_m == 0.7


def test_a_worker_gets_the_tables_by_their_path(tmp_path):
    rows = "".join(f"{number},1,0,x,1,0,x\n" for number in range(1, 500))
    packed = pickle.dumps(deliver(open_workspace(tmp_path), SIZES + rows).config.policy)
    assert len(packed) < 2000
    assert analyse(unsized(), pickle.loads(packed)).assessment.hbr.parts_m == (3.0, 0.5)


def test_assess_uses_the_workspaces_tables_and_outlives_a_damaged_database(tmp_path, capsys):
    workspace = deliver(open_workspace(tmp_path), SIZES)
    (tmp_path / "a.cdm").write_text(to_kvn(unsized()))
    command = ["assess", str(tmp_path / "a.cdm"), "--json", "--workspace", str(tmp_path)]
    assert main(command) == 0
    (record,) = json.loads(capsys.readouterr().out)
    assert record["consequence"] == {"catastrophic": True, "fragments": 5021}  # 0.1 x 2001.7^0.75 x 0.05^-1.71
    workspace.store.close()
    workspace.paths.database.write_bytes(b"not a database" * 100)
    assert main(command) == 0
    assert "not used" in capsys.readouterr().err


@needs_data
@pytest.mark.parametrize("row", expected("breakup"))
def test_nasas_breakups(row):
    masses_kg = float(row["mass1_kg"]), float(row["mass2_kg"])
    assert breakup(*masses_kg, float(row["speed_m_s"])) == (row["catastrophic"] == "1", int(row["fragments_5cm"]))


def test_a_collision_at_the_limit_is_not_catastrophic():
    assert breakup(0.8, 1000.0, 10e3) == (False, 449)  # 0.1 x 80^0.75 x 0.05^-1.71
    assert breakup(0.81, 1000.0, 10e3)[0]


def storm_notes(workspace):
    return [row.secondary_id for row in workspace.rows() if "STORM" in row.note_tags]


def test_a_storm_before_tca_is_a_note_on_events_that_drag_can_move(tmp_path):
    high = with_objects(message(secondary=91002, altitude_m=35786e3), tracking=Tracking())
    earlier = message(secondary=91003, tca=START + DAY / 24)
    workspace = deliver(open_workspace(tmp_path), message("red"), high, earlier, weather(TCA + DAY, kps=STORMY))
    assert storm_notes(workspace) == []
    deliver(workspace, weather(TCA - DAY, kps=STORMY))
    assert storm_notes(workspace) == ["91001"]
    deliver(workspace, weather(TCA - DAY))  # the forecast is withdrawn
    assert storm_notes(workspace) == []


def test_a_forecast_never_replaces_an_observation(tmp_path):
    workspace = deliver(open_workspace(tmp_path), weather(START, ap=30, kind="OBS"), weather(START, ap=5))
    assert [row.ap for row in workspace.store.tables.weather(0, 10**6)] == [30]


def test_the_density_model_gets_the_weather_of_each_date(tmp_path, monkeypatch):
    monthly = weather(START + 10 * DAY, kps=("",) * 8, ap="", f107=90, kind="PRM")
    workspace = deliver(open_workspace(tmp_path), weather(START, days=3, ap=40, kind="OBS"), monthly)
    forces = forces_on("90001", workspace.config, START)
    given = []
    monkeypatch.setattr(pymsis, "calculate", lambda *inputs, version: given.append(inputs[4:]) or np.ones((1, 11)))
    for days in (2, 5, 20):
        surroundings = Surroundings(forces, np.array([(START + days * DAY).timestamp()]))
        surroundings.wind_pa(np.array([[6.8e6, 0.0, 0.0]]), np.array([[0.0, 7.6e3, 0.0]]), forces.weather)
    indices = [(f107[0], mean[0], ap[0, 0]) for f107, mean, ap in given]
    assert indices == [(121, 110, 40), (150, 150, 12), (90, 110, 12)]


def test_the_summary_names_the_tables_and_keeps_each_objects_facts_apart(tmp_path, capsys):
    """Our satellite is OBJECT2 of the message."""
    workspace = deliver(open_workspace(tmp_path, "[satellites.90001]"), SIZES, SATCAT, unsized().swapped())
    main(["show", only_event(workspace).id, "--pane", "summary", "--workspace", str(tmp_path)])
    words = " ".join(capsys.readouterr().out.split())
    assert "3 m + 0.5 m (NASA's table), with a sigma of 0.25 m" in words
    assert "catastrophic, with about 5021 fragments over 5 cm; from 2000 kg (NASA's table) and 1.7 kg" in words
    assert "Id 90001 91001 Type unknown rocket body (the SATCAT)" in words
