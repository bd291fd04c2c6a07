"""The lead times that are searched. The uplink is 15 h before TCA, and the command lead time is 30 min."""

from dataclasses import replace
from datetime import timedelta

import pytest

from ccconsole.config.maneuver import SearchRequest
from ccconsole.errors import PlanningError
from ccconsole.maneuvers.advice import window
from tests.maneuvers.cases import FAST, NOW, planner_for

PLANNER = planner_for(FAST.message(), NOW)
DAY_S = 86400.0


def leads(left_s, least_s=None, most_s=None):
    planner = replace(PLANNER, now=FAST.tca - timedelta(seconds=left_s))
    return window(planner, SearchRequest(min_lead_s=least_s, max_lead_s=most_s))


@pytest.mark.parametrize(
    ("left_s", "most_s", "remark"),
    [
        (54120, 52200, None),  # the uplink at 15 h and 2 min to choose; ignition 30 min after the uplink
        (54119, 51900, "after the command lead time"),  # then in steps of 5 min
        (3420, 1500, "after the command lead time"),
        (3419, 1560, "after the command lead time"),  # near the end, every whole minute that is left
        (1861, 60, "after the command lead time"),
        (1860, 1860, "cannot be commanded"),
        (1799, 1740, "cannot be commanded"),
        (61, 60, "cannot be commanded"),
        (60, 52200, "cannot be commanded"),  # nothing is left, so the usual burns are shown
    ],
)
def test_the_earliest_burn_by_the_time_that_is_left(left_s, most_s, remark):
    found = leads(left_s)
    assert found.max_lead_s == most_s
    assert found.min_lead_s == pytest.approx(min(most_s, PLANNER.period_s) / 4)
    assert found.remark is None if remark is None else remark in found.remark


@pytest.mark.parametrize("least_s", [54000.0, 60000.0])
def test_a_least_lead_beyond_the_uplink_opens_one_revolution(least_s):
    assert leads(DAY_S, least_s).max_lead_s == pytest.approx(least_s + PLANNER.period_s)


@pytest.mark.parametrize(
    ("left_s", "most_s", "remark"),
    [(9000, 9000, None), (8999, 8999, "were left out"), (1000, 9000, "All of these"), (999, 9000, "All of these")],
)
def test_given_leads_lose_only_the_part_that_is_past(left_s, most_s, remark):
    found = leads(left_s, 1000.0, 9000.0)
    assert (found.min_lead_s, found.max_lead_s) == (1000, most_s)
    assert found.remark is None if remark is None else remark in found.remark


def test_leads_that_make_no_sense_are_refused():
    assert leads(DAY_S, 5000.0, 5000.0).max_lead_s == 5000
    assert leads(40 * DAY_S, most_s=30 * DAY_S).max_lead_s == 30 * DAY_S
    with pytest.raises(PlanningError, match="above the greatest"):
        leads(DAY_S, 5001.0, 5000.0)
    with pytest.raises(PlanningError, match="over 30 days"):
        leads(DAY_S, 30 * DAY_S + 1)
