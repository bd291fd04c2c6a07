"""Burns of a weak thruster, from the search to the order, and the model against Orekit's values."""

import re
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

import ccconsole
from ccconsole.astro.burn import Dynamics
from ccconsole.astro.mean_orbit import J2
from ccconsole.config.maneuver import Goal, SearchRequest
from ccconsole.config.spacecraft import Blackout, Spacecraft
from ccconsole.events.journal import BurnSelection
from ccconsole.maneuvers.advice import advise
from ccconsole.store.codec import loads
from ccconsole.workspace.maneuvers.verify import verify
from tests.astro.test_response import integrated
from tests.maneuvers.cases import FAST, GENERATED, HOUR, NOW, case_for, planner_for, state_of, with_state
from tests.reference import DATA, expected, needs_data, real_message

EVENT = "90001-91001"
MESSAGE = replace(FAST, tca=NOW + 80 * HOUR).message()
WEAK = {"mass_kg": 260.0, "thrust_n": 0.001}
WEAK_TOML = '[verification]\nspan = "1h"\n[satellites.90001]\nmass_kg = 260\nthrust_n = 0.001\n'
PULSED_TOML = WEAK_TOML + 'max_firing = "10min"\nmin_rest = "15min"\nthrust_in_eclipse = false\n'


def planned(row, **model):
    message = real_message(f"nasa/{row['file']}")
    dv_m_s = float(row["dv_m_s"])
    return ccconsole.plan(message, dv_m_s=dv_m_s, lead_s=float(row["lead_s"]), method="2d", burn_error=0, **model)[0]


@needs_data
def test_arcs_match_orekit():
    for row in expected("arcs"):
        burn = planned(row, dynamics="two-body", duration_s=float(row["duration_s"]))
        assert burn["miss_m"] == pytest.approx(float(row["miss_m"]), abs=1), row
        assert burn["pc"] == pytest.approx(float(row["pc_2d"]), rel=0.02, abs=1e-13), row


@needs_data
def test_impulses_match_orekit_with_j2():
    for row in expected("j2"):
        burn = planned(row)
        assert burn["rtn_m"][0] == pytest.approx(float(row["radial_m"]), abs=0.5), row
        assert burn["pc"] == pytest.approx(float(row["pc_2d"]), rel=0.02, abs=1e-13), row


@needs_data
@pytest.mark.slow
def test_the_low_thrust_fault_gets_a_burn_that_verify_accepts(ops):
    folder = DATA / "faults" / "low-thrust"
    ops.paths.config.write_text((folder / "ccconsole.toml").read_text())
    ops.now = datetime.fromisoformat("2026-03-10T08:00Z")
    best = ops.json("maneuver", folder / "a.cdm", "--cheapest")[0]
    assert best["duration_s"] == pytest.approx(abs(best["dv_m_s"][0]) * 260 / 0.001)
    assert ops.json("verify", folder / "a.cdm", f"--dv={best['dv_m_s'][0]}", f"--lead={best['lead_s']}")[0][
        "meets_goal"
    ]
    (old,) = ops.json("maneuver", folder / "a.cdm", "--dv=-2.734cm/s", "--lead=48779s")
    assert old["pc"] == pytest.approx(9.6e-5, rel=0.1)


def flown_with_j2(message, burn):
    """The message after a numerical integration of each firing."""
    spans_s = np.array(burn.spans_s) - burn.lead_s(message.tca)
    time_s = spans_s[0, 0]
    state = integrated(state_of(message), 0.0, time_s, J2)
    for start_s, end_s in spans_s:
        state = integrated(state, time_s, start_s, J2)
        state = integrated(state, start_s, end_s, J2, lambda _: np.array(burn.dv_m_s) / burn.thrust_s)
        time_s = end_s
    return with_state(message, integrated(state, time_s, 0.0, J2))


@pytest.mark.slow
@pytest.mark.parametrize("limits", [{}, {"max_firing_s": 600.0, "min_rest_s": 900.0, "thrust_in_eclipse": False}])
def test_the_cheapest_burn_of_a_weak_thruster_meets_its_goal_when_it_is_integrated(limits):
    message = GENERATED["head-on"].message()
    planner = replace(planner_for(message, NOW, **WEAK, **limits), forces=None)
    best = advise(planner, SearchRequest(Goal(1e-7))).best
    assert (len(best.burn.spans_s) > 1) == bool(limits) and not best.violations
    assert best.burn.start >= message.tca - 14.5 * HOUR and best.burn.end <= message.tca
    without_error = case_for(message, Spacecraft(**WEAK, **limits)).planner(NOW, 0.0).assess(best.burn)
    assert ccconsole.assess(flown_with_j2(message, best.burn))["pc"] == pytest.approx(without_error.pc, rel=0.05)


@pytest.mark.slow
def test_no_arc_on_a_grid_is_cheaper_and_none_starts_later_than_the_last_start():
    planner = planner_for(MESSAGE, NOW, **WEAK)
    advice = advise(planner, SearchRequest())
    leads_s = np.linspace(1500.0, 52200.0, 300)

    def ignitions_s(sizes_m_s):
        """The leads of the ignitions of the burns that meet the goal."""
        half_s = np.abs(sizes_m_s)[:, None] * 260 / 0.001 / 2
        met = planner.judge(leads_s, sizes_m_s[:, None, None] * np.array([1.0, 0, 0]), rough=True).shortfall <= 0
        return (leads_s + half_s)[met & (leads_s + half_s <= 52200) & (leads_s >= half_s)]

    assert not len(ignitions_s(np.linspace(-1, 1, 21) * advice.best.size_m_s / 1.02))
    assert advice.waiting.last_start_s == pytest.approx(ignitions_s(np.linspace(-0.06, 0.06, 61)).min(), abs=600)


@pytest.mark.slow
def test_the_rest_that_is_advised_gives_a_train_nearly_as_cheap_as_an_impulse():
    def advised(**limits):
        planner = replace(planner_for(MESSAGE, NOW, **limits), forces=None)
        return advise(planner, SearchRequest(Goal(radial_m=100.0)))

    impulse_m_s = advised().best.size_m_s
    packed = advised(**WEAK, max_firing_s=900.0, min_rest_s=1200.0)
    spaced = advised(**WEAK, max_firing_s=900.0, min_rest_s=packed.spaced.rest_s)
    assert packed.best.size_m_s > 1.5 * impulse_m_s and spaced.spaced is None
    assert [spaced.best.size_m_s, packed.spaced.size_m_s] == pytest.approx([impulse_m_s] * 2, rel=0.15)


def test_the_latest_arc_ends_a_minute_before_tca():
    planner = replace(planner_for(MESSAGE, NOW, **WEAK), forces=None, duration_s=10800.0)
    burns = advise(planner, SearchRequest(max_lead_s=5470.0)).burns
    assert burns and all(offer.burn.end <= MESSAGE.tca - timedelta(seconds=60) for offer in burns)


@pytest.mark.slow
def test_an_arc_keeps_out_of_a_blackout():
    free = advise(replace(planner_for(MESSAGE, NOW, **WEAK), forces=None), SearchRequest()).best.burn
    window = Blackout(free.end - timedelta(seconds=60), free.end + HOUR)
    planner = replace(planner_for(MESSAGE, NOW, **WEAK, blackouts=(window,)), forces=None)
    assert planner.assess(free).ruled_out == ("in a blackout",)
    burns = [offer.burn for offer in advise(planner, SearchRequest()).burns]
    assert burns and all(burn.end <= window.start or burn.start >= window.end for burn in burns)


@pytest.mark.slow
def test_a_burn_is_trimmed_where_the_other_forces_would_make_it_miss_its_goal():
    """At 100,000 km and eight days ahead, the Moon and the Sun take a tenth of this burn's radial offset."""
    case = case_for(replace(FAST, altitude_m=100_000e3, tca=NOW + 200 * HOUR).message())
    planner = case.planner(NOW, goal=Goal(radial_m=500.0))
    request = SearchRequest(None, None, 190 * 3600.0, 190 * 3600.0)
    untrimmed, trimmed = (advise(replace(planner, forces=forces), request).best for forces in (None, planner.forces))
    assert untrimmed.meets_goal and trimmed.meets_goal
    assert abs(verify(case, planner, untrimmed.burn, (), NOW).full_force.rtn_m[0]) < 450
    assert 500 <= abs(verify(case, planner, trimmed.burn, (), NOW).full_force.rtn_m[0]) < 515


def test_two_body_burns_are_not_trimmed():
    def refuse():
        raise AssertionError("the full force model was asked for")

    planner = replace(planner_for(MESSAGE, NOW), dynamics=Dynamics.TWO_BODY, forces=refuse)
    assert advise(planner, SearchRequest()).best.pc == pytest.approx(1e-9, rel=0.03)


def order_of(ops):
    files = ops.json("burn", EVENT, "export")[0]["files"]
    lines = Path(next(name for name in files if name.endswith("order.txt"))).read_text().splitlines()
    return {line[:12].strip(): line[12:] for line in lines}, Path(
        next(n for n in files if n.endswith(".opm"))
    ).read_text()


@pytest.mark.slow
def test_a_train_is_selected_verified_and_exported_as_one_burn(ops):
    ops.paths.config.write_text(PULSED_TOML)
    ops.drop(MESSAGE)
    best = ops.json("maneuver", EVENT, "--cheapest")[0]
    assert len(best["firings"]) > 1 and max(firing["duration_s"] for firing in best["firings"]) <= 600
    (event,) = ops.json("decide", EVENT, "mitigate", "--cheapest")
    assert event["scheduled"]["miss_m"] == pytest.approx(best["miss_m"], abs=0.01)
    assert ops.json("burn", EVENT)[0]["meets_goal"] and len(ops.json("schedule", "90001")) == 1
    (found,) = ops.json("verify", EVENT)
    assert found["meets_goal"] and found["flown"]["firings"] == best["firings"]
    order, opm = order_of(ops)
    assert opm.count("MAN_EPOCH_IGNITION") == len(best["firings"])
    assert order["Firing 2"].startswith(best["firings"][1]["start"])


@pytest.mark.slow
def test_an_arc_that_a_new_tca_falls_into_is_verified_and_ruled_out(ops):
    ops.paths.config.write_text(WEAK_TOML)
    ops.drop(MESSAGE)
    ops.json("decide", EVENT, "mitigate", "--dv=-0.02", "--lead=2601s")
    ops.drop(replace(FAST, tca=MESSAGE.tca - timedelta(seconds=5), created=NOW).message())
    (found,) = ops.json("verify", EVENT)
    assert found["flown"]["ruled_out"] == ["not over by TCA"]
    assert found["flown"]["miss_m"] == pytest.approx(found["planned"]["miss_m"], abs=1)


@pytest.mark.slow
def test_an_arc_that_was_added_in_good_time_is_not_ruled_out(ops):
    ops.paths.config.write_text(WEAK_TOML)
    ops.drop(MESSAGE)
    (added,) = ops.json("schedule", "90001", "--add", "--epoch", (MESSAGE.tca - 2 * HOUR).isoformat(), "--dv", 0.02)
    assert ops.json("verify", added["id"])[0]["flown"]["ruled_out"] == []


@pytest.mark.slow
@pytest.mark.parametrize(("thrust_n", "is_early"), [(0.001, False), (0.00002, True)])
def test_the_summary_and_the_order_give_the_same_deadlines_before_ignition(ops, thrust_n, is_early):
    ops.paths.config.write_text(WEAK_TOML.replace("0.001", str(thrust_n)))
    ops.drop(MESSAGE)
    advised = ops.text("show", EVENT, "--pane", "summary")
    assert "The last start that still meets the goal is" in advised and ("command it by" in advised) == is_early
    ops.json("decide", EVENT, "mitigate", "--cheapest")
    order, _ = order_of(ops)
    command, uplink, ignition = (
        datetime.fromisoformat(order[line]) for line in ("Command by", "Uplink by", "Ignition")
    )
    assert (uplink < MESSAGE.tca - 15 * HOUR) == is_early
    assert uplink - command == 4 * HOUR and ignition - uplink >= HOUR / 2
    assert f"by {command:%m-%d %H:%M}Z. The uplink is due by {uplink:%m-%d %H:%M}Z." in ops.text(
        "show", EVENT, "--pane", "summary"
    )
    ops.json("burn", EVENT, "commanded")
    assert re.search(
        rf"The uplink is due in \w+, by {uplink:%m-%d %H:%M}Z", ops.text("show", EVENT, "--pane", "summary")
    )


@pytest.mark.slow
@pytest.mark.parametrize("dynamics", ["j2", "two-body"])
def test_a_selected_burn_is_judged_by_the_dynamics_that_it_was_selected_with(ops, dynamics):
    ops.drop(MESSAGE)
    burn = ("--dv=0.01", "--lead=70h")
    misses_m = {name: ops.json("maneuver", EVENT, *burn, "--dynamics", name)[0]["miss_m"] for name in Dynamics}
    assert abs(misses_m["j2"] - misses_m["two-body"]) > 1
    (event,) = ops.json("decide", EVENT, "mitigate", *burn, "--dynamics", dynamics)
    assert event["scheduled"]["miss_m"] == pytest.approx(misses_m[dynamics], abs=0.01)


def test_a_selection_of_the_first_release_is_a_two_body_impulse():
    stored = '{"object_id":"1","epoch":"2026-03-13T00:00:00+00:00","dv_m_s":[0.01,0,0],"miss_m":1,"pc":0,"level":0}'
    burn = loads(BurnSelection, stored).burn
    assert (burn.dynamics, burn.spans_s) == (Dynamics.TWO_BODY, ((0, 0),))


@pytest.mark.parametrize("how", ["configured", "added"])
def test_a_station_keeping_burn_has_its_true_length(ops, how):
    """Over one whole revolution it lifts the orbit evenly, by half of what an impulse gives at the far side."""
    period_s = planner_for(MESSAGE).period_s
    epoch = MESSAGE.tca - timedelta(seconds=round(1.5 * period_s))
    dv_m_s = round(period_s * 0.001 / 260, 5)
    regular = f"regular_burns = [{{ epoch = {epoch.isoformat()}, dv_m_s = {dv_m_s} }}]\n"
    ops.paths.config.write_text(WEAK_TOML + (regular if how == "configured" else ""))
    ops.drop(MESSAGE)
    if how == "added":
        ops.json("schedule", "90001", "--add", "--epoch", epoch.isoformat(), "--dv", dv_m_s)
    (idle,) = ops.json("maneuver", EVENT, "--dv=0", "--lead=100")
    rise_m = ccconsole.assess(MESSAGE)["rtn_m"][0] - idle["rtn_m"][0]
    assert rise_m == pytest.approx(dv_m_s * period_s / np.pi, rel=0.05)


@pytest.mark.parametrize(
    ("config", "words", "cause"),
    [
        ("", "maneuver --dv=0.01 --lead=1h --duration=3h", "would not be over by TCA"),
        ("", "maneuver --cheapest --lead=1h --duration=3h", "would not be over by TCA"),
        ("", "decide mitigate --cheapest --duration=5d", "give a shorter duration"),
        (WEAK_TOML, "verify --dv=0.05 --lead=1h", "would not be over by TCA"),
        (WEAK_TOML, "decide mitigate --dv=0.05 --lead=1h --force", "would not be over by TCA"),
        (WEAK_TOML, "maneuver --dv=0.01 --lead=5h --duration=10min", "takes 2600 s"),
        (WEAK_TOML, "decide mitigate --dv=0.01 --lead=5h --duration=10min --force", "takes 2600 s"),
        (
            WEAK_TOML + 'max_firing = "60s"\nmin_rest = "9d"',
            "maneuver --cheapest --max-lead=5h",
            "longer than the window",
        ),
        (WEAK_TOML + 'max_firing = "60s"\nmin_rest = "9d"', "maneuver --dv=0.0004 --lead=5h", "a min_rest of 777600 s"),
        (WEAK_TOML + 'max_firing = "60s"', "maneuver", "needs min_rest"),
        ("", "maneuver --duration=0", "--duration"),
        ("", "maneuver --dynamics=kepler", "two-body"),
        ("", "decide watch --duration=1h", "describe a burn"),
    ],
)
def test_a_burn_that_cannot_be_made_is_refused(ops, config, words, cause):
    ops.drop(MESSAGE)
    ops.paths.config.write_text(config)
    command, *options = words.split()
    status, _, err = ops.run(command, EVENT, *options)
    assert status == 2 and cause in " ".join(err.split())
