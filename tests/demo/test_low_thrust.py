import pytest

from ccconsole.demo import low_thrust
from tests.maneuvers.cases import NOW, Ops


@pytest.mark.slow
def test_the_demo_has_a_train_of_firings_and_a_plan_by_drag(tmp_path, capsys):
    ops = Ops(tmp_path, capsys, low_thrust.CONFIGURATION)
    for file in low_thrust.deliveries(NOW):
        (tmp_path / file.name).write_text(file.text)
        ops.text("ingest", tmp_path / file.name)
    assert [event["level"] for event in ops.json("events")] == ["red", "red"]
    electric = ops.json("maneuver", "90008", "--dv=-0.02", "--lead=10h")[0]
    assert len(electric["firings"]) > 3 and not electric["ruled_out"]
    status, out, warnings = ops.run("maneuver", "90009", "--cheapest")
    assert status == 0 and "high drag" in out and "check the mass" not in out + warnings
