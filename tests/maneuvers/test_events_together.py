from dataclasses import replace
from datetime import timedelta

import pytest

import ccconsole
from tests.maneuvers.cases import FAST, GENERATED, HOUR, TWO_BODY, coast, flown, in_the_way, state_of, with_state

MESSAGE, EVENT = FAST.message(), "90001-91001"
SEARCH = ("--target-pc", "1e-7", "--min-lead", "1500s", "--max-lead", "3h")


@pytest.fixture
def trap(ops):
    """The cheapest burn for the first event, and a second event that this burn runs into."""
    best = ops.json("maneuver", ops.drop(MESSAGE), *SEARCH)[0]
    return best, in_the_way(MESSAGE, best["lead_s"], best["dv_m_s"], 11500.0)


def typed(burn):
    return f"--dv={burn['dv_m_s'][0]}", f"--lead={burn['lead_s']}s"


@pytest.mark.slow
def test_a_burn_that_worsens_another_event_is_named_and_the_cheapest_clears_both(ops, trap):
    alone, second = trap
    ops.drop(second)
    (judged,) = ops.json("maneuver", EVENT, *typed(alone), "--target-pc", "1e-7")
    (other,) = judged["other_events"]
    assert other["worse"] and other["level"] == "red" and not judged["meets_goal"]
    assert judged["pc_combined"] == pytest.approx(1 - (1 - judged["pc_counted"]) * (1 - other["pc"]))
    assert "It worsens FRAGMENT 2" in ops.text("maneuver", EVENT, *typed(alone))
    best = ops.json("maneuver", EVENT, *SEARCH)[0]
    after = flown(MESSAGE, best["lead_s"], best["dv_m_s"]), flown(second, best["lead_s"] + 11500.0, best["dv_m_s"])
    assert best["meets_goal"] and sum(ccconsole.assess(each)["pc"] for each in after) <= 1e-7


def test_an_event_where_the_satellite_is_the_second_object_counts_too(ops, trap):
    alone, second = trap
    ops.drop(second.swapped())
    assert ops.json("maneuver", EVENT, *typed(alone))[0]["other_events"][0]["level"] == "red"


def test_news_of_another_event_warns_of_the_selected_burn(ops, trap):
    alone, second = trap
    ops.json("decide", EVENT, "mitigate", *typed(alone), "--target-pc", "1e-7")
    assert ops.row().burn_warning is None
    ops.drop(second)
    assert "from FRAGMENT 2" in ops.row().burn_warning and ops.row().is_open


def test_planning_one_event_includes_the_burn_selected_for_another(ops, trap):
    ops.paths.config.write_text(TWO_BODY)
    alone, second = trap
    ops.drop(second)
    ops.json("decide", EVENT, "mitigate", *typed(alone))
    (idle,) = ops.json("maneuver", "90001-91002", "--dv=0", "--lead=100s")
    assert idle["miss_m"] == pytest.approx(5.0, abs=0.1)
    assert "Results include the planned burn" in ops.text("maneuver", "90001-91002")


@pytest.mark.slow
def test_a_red_event_before_the_burn_is_named_but_not_counted(ops):
    ops.drop(MESSAGE, in_the_way(MESSAGE, 20000.0, (0, 0, 0), -15000.0))
    best = ops.json("maneuver", EVENT, *SEARCH)[0]
    assert best["meets_goal"] and not best["other_events"][0]["after_burn"]
    assert "It comes too late for FRAGMENT 2" in ops.text("maneuver", EVENT, *SEARCH)


@pytest.mark.slow
def test_a_burn_must_clear_every_current_source(ops):
    best = ops.json("maneuver", ops.drop(MESSAGE), *SEARCH)[0]
    seen_otherwise = flown(MESSAGE, best["lead_s"], best["dv_m_s"], -1.0)
    ops.drop(replace(seen_otherwise, originator="OTHER"))
    assert not ops.json("maneuver", EVENT, *typed(best), "--target-pc", "1e-7")[0]["meets_goal"]
    both = ops.json("maneuver", EVENT, *SEARCH)[0]
    for message in MESSAGE, seen_otherwise:
        assert ccconsole.plan(message, dv_m_s=both["dv_m_s"], lead_s=both["lead_s"])[0]["pc"] <= 1e-7


def test_an_event_with_no_pc_is_named_as_left_out(ops):
    crafts = {
        "primary": replace(FAST.primary, sigmas_m=None),
        "secondary": replace(FAST.secondary, id="7", name="BLIND", sigmas_m=None),
    }
    ops.drop(MESSAGE, replace(FAST, tca=FAST.tca + HOUR, **crafts).message())
    assert "for lack of states or covariances: BLIND (unknown)" in ops.text("maneuver", EVENT, *SEARCH)


def test_overlapping_windows_of_one_slow_pair_count_once(ops):
    first = GENERATED["slow"].message()
    again = with_state(with_state(first, coast(state_of(first), 120.0)), coast(state_of(first, 1), 120.0), 1)
    ops.drop(first, replace(again, tca=first.tca + timedelta(seconds=120), message_id="again"))
    events = ops.json("events")
    (idle,) = ops.json("maneuver", min(each["id"] for each in events), "--dv=0", "--lead=2h")
    pcs = [each["pc"] for each in events]
    assert len(pcs) == 2 and min(pcs) > 1e-6
    assert max(pcs) * 0.999 <= idle["pc_combined"] < 0.9 * sum(pcs)
