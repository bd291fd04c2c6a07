"""The default timeline: assess 36 h before TCA, plan 24 h, command 19 h, uplink 15 h."""

import pytest

from ccconsole.config.maneuver import Timeline
from ccconsole.events.deadlines import DeadlineStep, next_deadline
from ccconsole.events.rows import row_of
from ccconsole.views import formatting as fmt
from tests.events.histories import GREEN_PC, RED_PC, event_of, result


def deadline(hours_left, pc=RED_PC, status="new", burn_hours=None, **changes):
    """Times are in hours before TCA. A burn ignites an hour after `burn_hours`, and lasts two."""
    row = row_of(event_of(result(pc)))
    row = row._replace(status=status, **changes)
    if burn_hours is not None:
        due_s = row.tca_s - 3600 * burn_hours
        row = row._replace(burn_due_s=due_s, burn_start_s=due_s + 3600, burn_end_s=due_s + 3 * 3600)
    found = next_deadline(row, Timeline(), row.tca_s - 3600 * hours_left)
    return found and (found.step, (row.tca_s - found.due_s) / 3600, found.pressing)


@pytest.mark.parametrize(
    ("hours_left", "pc", "status", "expected"),
    [
        (37, RED_PC, "new", ("assess", 36, True)),
        (36, RED_PC, "new", ("plan", 24, True)),
        (1, RED_PC, "new", ("plan", 24, True)),
        (0, RED_PC, "new", None),
        (-1, RED_PC, "new", None),
        (37, GREEN_PC, "new", None),
        (37, RED_PC, "ignore", None),
        (37, GREEN_PC, "reopened", ("plan", 24, True)),
        (37, RED_PC, "watch", ("plan", 24, False)),
        (37, RED_PC, "track", ("plan", 24, False)),
        (37, RED_PC, "mitigate", ("plan", 24, True)),
    ],
)
def test_the_deadline_of_an_event_without_a_burn(hours_left, pc, status, expected):
    assert deadline(hours_left, pc, status) == expected


@pytest.mark.parametrize(
    ("hours_left", "state", "burn_hours", "expected"),
    [
        (30, "planned", 5, ("command", 19, True)),
        (30, "planned", 22, ("command", 26, True)),  # it moves with the uplink, and stays 4 h before it
        (25, "planned", 22, ("command", 22, True)),
        (19, "planned", 5, ("command", 5, True)),
        (2, "planned", 5, ("command", 5, True)),
        (30, "commanded", 5, ("uplink", 15, True)),
        (30, "commanded", 15, ("uplink", 15, True)),
        (30, "commanded", 22, ("uplink", 22, True)),
        (22, "commanded", 22, ("burn", 21, False)),
        (15, "commanded", 5, ("burn", 4, False)),
        (3, "commanded", 5, ("burn", 2, False)),  # while it fires, its end is due
        (1, "commanded", 5, ("burn", 2, False)),
        (2, "executed", 5, None),
    ],
)
def test_the_deadline_of_a_selected_burn(hours_left, state, burn_hours, expected):
    assert deadline(hours_left, status="mitigate", burn_hours=burn_hours, burn_state=state) == expected


@pytest.mark.parametrize("status", ["mitigate", "ignore"])
def test_a_burn_with_a_warning_needs_a_new_plan(status):
    found = deadline(30, status=status, burn_hours=5, burn_state="planned", burn_warning="it misses its goal")
    assert found == ("plan", 24, True)


def test_every_step_has_its_words():
    assert set(fmt.STEPS) == set(DeadlineStep)
