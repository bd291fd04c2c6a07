"""An event's row."""

import pytest

from ccconsole.events.journal import BurnMarked, BurnState, Decided, Decision
from ccconsole.events.rows import row_of
from tests.events.histories import AMBER_PC, GREEN_PC, RED_PC, START, event_of, result, selection, stamp


def row(*pcs):
    return row_of(event_of(*(result(pc, hour) for hour, pc in enumerate(pcs))))


@pytest.mark.parametrize(("pc", "is_open"), [(GREEN_PC, False), (None, True), (AMBER_PC, True), (RED_PC, True)])
def test_an_undecided_event_is_open_unless_it_is_green(pc, is_open):
    assert row(pc).is_open is is_open
    assert [decision for decision in Decision if row(pc)._replace(status=decision).is_open] == []
    assert row(pc)._replace(status="reopened").is_open
    assert row(pc)._replace(status="mitigate", burn_warning="it misses its goal").is_open


def test_the_trend_is_the_last_five_values_and_the_rise_is_the_last_step():
    found = row(1e-9, 1e-8, 1e-7, 1e-6, None, 1e-3)
    assert (found.trend, found.messages) == ("1.0e-08 1.0e-07 1.0e-06 - 1.0e-03", 6)
    assert found.rise == pytest.approx(3.0)


@pytest.mark.parametrize(("pcs", "rise"), [([1e-4], 0), ([1e-4, 1e-9], -5), ([0.0, 1e-4], 26)])
def test_the_rise_is_in_powers_of_ten(pcs, rise):
    assert row(*pcs).rise == pytest.approx(rise)


def test_a_row_has_the_radial_miss_and_says_whether_a_rule_raised_the_level():
    found = row_of(event_of(result(RED_PC, rtn_m=(-3.0, 40.0, 5.0), raised_by="a rule")))
    assert (found.radial_m, found.raised, found.pc_method) == (-3.0, True, "2d")
    assert (row(None).radial_m, row(None).raised, row(None).pc_method) == (None, False, None)


@pytest.mark.parametrize("state", ["planned", "commanded", "executed"])
def test_a_row_has_its_burns_last_command_and_ignition(state):
    burn = selection(90.0, command_lead_s=600.0)
    journal = [Decided(Decision.MITIGATE, burn, **stamp()), BurnMarked(burn, BurnState(state), **stamp())]
    found = row_of(event_of(result(RED_PC), journal=journal))
    assert (found.burn_state, found.burn_due_s - START.timestamp()) == (state, 323_400)
    assert found.burn_start_s - START.timestamp() == 324_000
