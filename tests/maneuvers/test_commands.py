import re
from dataclasses import replace
from datetime import UTC, datetime

import pytest

import ccconsole
from ccconsole.config import settings
from ccconsole.config.maneuver import Goal, SearchRequest, Timeline, parse_request
from ccconsole.errors import UsageError
from tests.maneuvers.cases import FAST, GENERATED, HOUR, NOW

MESSAGE = FAST.message()
SEARCH = ("--target-pc", "1e-7", "--min-lead", "1500s", "--max-lead", "3h", "--axes", "v")


@pytest.mark.slow
@pytest.mark.parametrize("more", [(), ("--method", "2d", "--burn-error", "0")])
@pytest.mark.parametrize("past", [False, True])
def test_the_cheapest_burn_comes_first_and_meets_its_target_when_typed_back(ops, more, past):
    file = ops.drop(MESSAGE)
    ops.now = NOW + past * 9000 * HOUR
    burns = ops.json("maneuver", file, *SEARCH, *more)
    assert {"epoch", "lead_s", "dv_m_s", "tca", "miss_m", "rtn_m", "pc", "pc_method", "level"} <= set(burns[0])
    assert len(burns) > 1 and abs(burns[0]["dv_m_s"][0]) == min(abs(each["dv_m_s"][0]) for each in burns)
    (again,) = ops.json("maneuver", file, f"--dv={burns[0]['dv_m_s'][0]}", f"--lead={burns[0]['lead_s']}s", *more)
    assert 0.9e-7 < again["pc"] <= 1e-7


def test_the_api_gives_what_the_command_gives(ops):
    file = ops.drop(MESSAGE)
    (message,) = ccconsole.read(file)
    found = ccconsole.plan(message, target_pc=1e-7, min_lead_s=1500, max_lead_s=10800, axes="v", now=NOW)
    assert found == ops.json("maneuver", file, *SEARCH)
    assert ccconsole.plan(message, now=NOW) == ops.json("maneuver", file)


def test_the_api_takes_a_span():
    slow = GENERATED["slow"].message()
    brief = ccconsole.assess(slow, span_s=0.1)["pc"]
    assert brief < ccconsole.assess(slow)["pc"] / 2
    assert ccconsole.plan(slow, dv_m_s=0, lead_s=100, span_s=0.1)[0]["pc"] == pytest.approx(brief)


def test_a_search_at_one_lead(ops):
    burns = ops.json("maneuver", ops.drop(MESSAGE), "--target-miss", "1km", "--lead", "3h")
    assert [each["lead_s"] for each in burns] == [10800, 10800] and min(each["miss_m"] for each in burns) >= 1000


def test_maps_show_the_goal_the_rings_and_what_is_ruled_out(ops):
    ops.paths.config.write_text("[satellites.90001]\nmin_dv_m_s = 0.004\n")
    file = ops.drop(MESSAGE)
    text = ops.text("maneuver", file, "--map", "v", "--compare", "--cost")
    for words in "o edge of the goal", "/ under the least delta-v of 0.004 m/s", "With return", "Back to the slot":
        assert words in text
    assert re.search(r"\+ [\d.]+ and [\d.]+ cm/s", ops.text("maneuver", file, "--map", "vc", "--show", "radial"))


@pytest.mark.parametrize(
    ("words", "error"),
    [
        (("--dv=0.01", "--lead=-5s"), "puts the burn after TCA"),
        (("--dv=5000", "--lead=1h"), "would escape the Earth"),
        (("--dv=-500", "--lead=1h"), "below the ground"),
        (("--target-pc=2",), "expected a probability"),
        (("--min-lead=3h", "--max-lead=1h"), "is above the greatest"),
        (("--cheapest", "--max-lead=90d"), "over 30 days"),
        (("--axes=x",), "expected some of v, n and c"),
        (("--dv=0.01", "--cheapest"), "cannot go with"),
    ],
)
def test_bad_input_gets_a_clear_message(ops, words, error):
    status, out, err = ops.run("maneuver", ops.drop(MESSAGE), *words)
    assert (status, out) == (2, "") and error in err


def test_an_event_with_no_states_gets_a_clear_message(ops):
    path = ops.paths.root / "summary.csv"
    path.write_text(
        "CDM_ID,CREATED,TCA,MIN_RNG,PC,SAT_1_ID,SAT_1_NAME,SAT_2_ID,SAT_2_NAME\n"
        "1,2026-03-12 10:00:00,2026-03-13T20:00:00,120,0.0004,90001,DEMO-1,91001,FRAGMENT 1\n"
    )
    status, _, err = ops.run("maneuver", path, "--cheapest")
    assert status == 2 and "No burn can be judged" in err and "no states" in err


def load(tmp_path, text):
    (tmp_path / "c.toml").write_text(text)
    return settings.load(tmp_path / "c.toml")


def test_every_key_of_the_template_is_read(tmp_path):
    settings.write_template(tmp_path / "t.toml")
    loaded = load(tmp_path, re.sub(r"(?m)^# ", "", (tmp_path / "t.toml").read_text()))
    spacecraft = loaded.fleet["90001"]
    assert (loaded.timeline, loaded.maneuver) == (settings.Config().timeline, settings.Config().maneuver)
    assert (
        spacecraft.blackouts[0].start == datetime(2026, 3, 13, 9, tzinfo=UTC)
        and spacecraft.blackouts[0].every_s == 86400
    )
    assert spacecraft.regular_burns[0].dv_m_s == (0.02, 0, 0) and spacecraft.box_solar_time_s == 300


def test_one_step_of_the_timeline_pulls_the_others_along(tmp_path):
    assert load(tmp_path, '[timeline]\nplan = "6h"').timeline == Timeline(36 * 3600, *[6 * 3600] * 3)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("min_dv_m_s = 2\nmax_dv_m_s = 1", "line 2: satellites.1.min_dv_m_s: it is above max_dv_m_s"),
        ("thrust_n = 2", "needs mass_kg"),
        ("mass_kg = 0", "above zero"),
        ("blackouts = [{ start = 2026-01-02, end = 2026-01-01 }]", "does not end after it starts"),
        ("blackouts = [{ start = 2026-01-02, ends = 2026-01-03 }]", "nearest known key is end"),
        ("blackouts = 3", "expected a list such as"),
        ("regular_burns = [{ epoch = 2026-01-02, dv_m_s = 0 }]", "not zero"),
        ('axes = "RTN"', "some of v, n and c"),
        ('[timeline]\nplan = "6h"\nuplink = "7h"', "due before plan"),
    ],
)
def test_a_wrong_key_names_its_place_and_cause(tmp_path, text, error):
    with pytest.raises(UsageError, match=error):
        load(tmp_path, f"[satellites.1]\n{text}")


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("1e-7", SearchRequest(Goal(1e-7))),
        ("Pc < 1E-6, all", SearchRequest(Goal(1e-6), "VNC")),
        ("miss 2 km radial>200", SearchRequest(Goal(miss_m=2000, radial_m=200))),
        ("box vc lead 1rev .. 6 h", SearchRequest(Goal(leave_box=True), "VC", 6000, 21600)),
        ("lead 3h", SearchRequest(max_lead_s=10800)),
        ("", SearchRequest()),
    ],
)
def test_goals_are_read_as_typed(text, wanted):
    assert parse_request(text, 6000.0) == wanted


@pytest.mark.parametrize("text", ["miss", "soon", "miss 1,5km", "500"])
def test_a_goal_that_is_not_understood_is_refused(text):
    with pytest.raises(UsageError):
        parse_request(text, 6000.0)


def test_the_summary_names_the_cheapest_burn(ops):
    file = ops.drop(replace(FAST, radial_m=25.0).message())
    best = ops.json("maneuver", file, "--cheapest")[0]
    wanted = f"The cheapest burn for Pc under 1e-9 is {best['dv_m_s'][0] * 100:+.4g} cm/s"
    assert wanted in ops.text("show", file, "--pane", "summary")
