"""Which TCAs of one pair of objects are one event."""

import pytest

from ccconsole.events.grouping import Sighting, group

T = 1_800_000_000.0


def spans(*sightings):
    found = group([Sighting(T + tca_s, T - 90_000 + created_s, source) for tca_s, created_s, source in sightings])
    return [(first - T, last - T) for first, last in found]


@pytest.mark.parametrize(
    ("apart_s", "created_s", "source", "events"),
    [
        (600.0, 0.0, "B", 1),
        (600.5, 0.0, "B", 2),
        (60.0, 0.0, "A", 1),
        (60.5, 0.0, "A", 2),
        (300.0, 600.0, "A", 2),
        (300.0, -600.0, "A", 2),
        (300.0, 600.5, "A", 1),
        (300.0, -600.5, "A", 1),
    ],
)
def test_tcas_within_ten_minutes_are_one_event_unless_one_run_gave_both(apart_s, created_s, source, events):
    assert len(spans((0.0, 0.0, "A"), (apart_s, created_s, source))) == events


def test_no_messages_are_no_event():
    assert spans() == []


def test_a_drifting_tca_stays_one_event():
    assert spans(*((500.0 * step, 3600.0 * step, "A") for step in range(5))) == [(0, 2000)]


def test_two_approaches_of_one_run_are_parted_at_the_widest_gap():
    found = spans((0, 0, "A"), (10, 0, "B"), (280, 0, "C"), (300, 0, "A"), (310, 5000, "A"))
    assert found == [(0, 10), (280, 310)]


def test_a_message_of_another_run_between_them_does_not_join_them():
    assert spans((0, 0, "A"), (100, 5000, "A"), (400, 0, "A")) == [(0, 100), (400, 400)]


def test_each_approach_of_one_run_is_an_event():
    assert len(spans(*((100.0 * step, 0.0, "A") for step in range(5)))) == 5


def test_the_closest_two_of_one_run_are_parted_first():
    """The cut between B's two also parts A's two, so the widest gap stays uncut."""
    assert spans((0, 0, "A"), (300, 0, "B"), (370, 0, "B"), (380, 0, "A")) == [(0, 300), (370, 380)]


def test_one_run_parts_a_chain_of_tcas_that_is_an_hour_long():
    chain = [(tca_s, 7200 + 10 * tca_s, "A") for tca_s in (590, 1100, 1600, 2100, 2600, 3100, 3550)]
    assert spans((0, 0, "A"), *chain, (3590, 0, "A")) == [(0, 0), (590, 3590)]
