import re

import pytest

from ccconsole.config import settings
from ccconsole.errors import UsageError


def load(folder, text):
    (folder / "ccconsole.toml").write_text(text)
    return settings.load(folder / "ccconsole.toml")


def test_the_commented_file_can_be_switched_on_whole(tmp_path):
    config = load(tmp_path, re.sub(r"(?m)^# ", "", settings.template()))
    assert (config.policy.thresholds.red, config.maneuver.span_s, config.timeline.uplink_s) == (1e-4, 21600, 54000)
    assert config.fleet["90001"].regular_burns[0].move_s == 3 * 3600
    assert config.formation_of("90002").least_separation_m == 150
    assert config.alerts.mail.to == ("duty@example.org",)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("latitude_deg = 91\nlongitude_deg = 0", "line 2: radars.north.latitude_deg: expected -90 to 90"),
        ("latitude_deg = 1\nlongitude_deg = nan", "line 3: radars.north.longitude_deg"),
        ("latitude_deg = 1\nlongitude_deg = 0\ngreatest_range_m = 0", "line 4: radars.north.greatest_range_m"),
        ("latitude_deg = 1", "line 1: radars.north: longitude_deg must be given"),
    ],
)
def test_an_impossible_site_is_refused_with_its_line(tmp_path, keys, cause):
    with pytest.raises(UsageError, match=cause):
        load(tmp_path, f"[radars.north]\n{keys}\n")


def test_a_file_is_found_from_the_configurations_folder(tmp_path):
    assert load(tmp_path, '[forces]\ngravity_file = "a/b.gfc"').forces.gravity_file == tmp_path / "a" / "b.gfc"
