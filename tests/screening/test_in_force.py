"""The orbit in force, and the search over several element sets and over secondaries' ephemerides."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from ccconsole.astro.ephemeris import Ephemeris, Segment
from ccconsole.demo.catalogue import aimed
from ccconsole.errors import UsageError
from ccconsole.screening.in_force import KnownEphemeris, OrbitCatalogue, Unused, orbit_in_force, what_ifs
from ccconsole.screening.messages import to_message
from ccconsole.screening.search import screen
from ccconsole.screening.trajectory import ElementOrbit, EphemerisOrbit, EphemerisOrigin
from tests.screening.orbits import neighbours, of_kind
from tests.screening.plain import START

HOUR = timedelta(hours=1)
DAY = 24 * HOUR
OWN = of_kind("station")
PRIMARY = ElementOrbit(OWN)


def at(hours):
    return START.timestamp() + 3600.0 * hours


def dated(hours):
    return replace(OWN, epoch=START + hours * HOUR)


def tabled(elements, *spans_h, created_h=0.0, name="a.oem", what_if=False):
    """An ephemeris that follows an element set."""
    segments = []
    for first_h, last_h in spans_h:
        times_s = np.linspace(at(first_h), at(last_h), int((last_h - first_h) * 60) + 5)
        segments.append(Segment(times_s, *ElementOrbit(elements).states(times_s), times_s[0], times_s[-1]))
    origin = EphemerisOrigin(name, at(created_h), what_if)
    orbit = EphemerisOrbit(elements.id, elements.name, Ephemeris(segments), origin)
    return KnownEphemeris(elements.id, origin, orbit.start_s, orbit.end_s, lambda: orbit)


def hours_of(orbit):
    return [((stretch.start_s - at(0)) / 3600, (stretch.end_s - at(0)) / 3600) for stretch in orbit.stretches]


def test_each_set_is_in_force_from_its_epoch_and_the_rest_are_named():
    old, current, later, too_late = sets = [dated(hours) for hours in (-30, -2, 5, 24)]
    orbit = orbit_in_force("1", sets[::-1], [], at(0), at(24))
    assert [stretch.source for stretch in orbit.stretches] == [current, later]
    assert hours_of(orbit) == [(0, 5), (5, 24)]
    assert [passed[:2] for passed in orbit.passed_over] == [(old, Unused.SUPERSEDED), (too_late, Unused.LATER_EPOCH)]


@pytest.mark.parametrize(("hours", "epoch_h"), [(-100, 2), (2, 2), (4.99, 2), (5, 5), (100, 5)])
def test_at_an_instant_it_is_the_latest_set_by_then_or_else_the_earliest(hours, epoch_h):
    assert OrbitCatalogue([dated(5), dated(2)]).set_at(OWN.id, at(hours)) == dated(epoch_h)


def test_the_newest_ephemeris_goes_first_and_older_data_fills_what_it_leaves():
    new = tabled(OWN, (1, 2), (3, 4), created_h=-1)
    old = tabled(OWN, (3.5, 5), created_h=-2)
    hidden = tabled(OWN, (1, 2), created_h=-3)
    ended = tabled(OWN, (-2, 0), created_h=-4)
    option = tabled(OWN, (0, 6), what_if=True)
    orbit = OrbitCatalogue([OWN], [old, ended, option, hidden, new]).in_force(OWN.id, at(0), at(6))
    assert hours_of(orbit) == [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 6)]
    assert [stretch.source for stretch in orbit.stretches] == [OWN, new.open(), OWN, new.open(), old.open(), OWN]
    assert [passed[:2] for passed in orbit.passed_over] == [
        (option, Unused.WHAT_IF),
        (hidden, Unused.SUPERSEDED),
        (ended, Unused.OUTSIDE_SPAN),
    ]


def test_an_ephemeris_that_cannot_be_read_gives_way_with_its_error():
    def fail():
        raise UsageError("a.oem: damaged")

    orbit = orbit_in_force("1", [OWN], [replace(tabled(OWN, (0, 1)), open=fail)], at(0), at(1))
    assert orbit.at(at(0.5)) == OWN
    assert [passed[1:] for passed in orbit.passed_over] == [(Unused.UNREADABLE, "a.oem: damaged")]


def test_a_what_if_lasts_until_its_name_is_used_again_or_an_operational_ephemeris_is_a_day_newer():
    operational = tabled(OWN, (0, 1))
    options = [
        tabled(OWN, (0, 1), created_h=hours, name=name, what_if=True)
        for hours, name in [(-1, "a"), (-2, "a"), (-23, "b"), (-25, "c")]
    ]
    assert what_ifs([operational, *options], at(0), at(1)) == [options[0], options[2]]


def test_each_of_a_secondarys_sets_counts_only_while_it_is_in_force():
    first = aimed(PRIMARY, "2", START, START + 3 * HOUR, 50, 90)
    second = aimed(PRIMARY, "2", START + 6 * HOUR, START + 20 * HOUR, 70, 60)
    too_early = aimed(PRIMARY, "2", START + 22 * HOUR, START + 10 * HOUR, 20, 120)
    found = screen([PRIMARY], [too_early, second, first], START, START + DAY, 100)
    assert [(each.secondary, round(each.miss_m)) for each in found.approaches] == [(first, 50), (second, 70)]
    assert (found.objects, found.warnings()) == (1, [])


def test_each_of_a_primarys_sets_counts_only_while_it_is_in_force():
    moved = replace(OWN, epoch=START + 6 * HOUR, node_rad=OWN.node_rad + 1)
    others = [
        aimed(ElementOrbit(elements), id, START, START + hours * HOUR, 50, 90)
        for id, elements, hours in [("2", OWN, 3), ("3", OWN, 9), ("4", moved, 4), ("5", moved, 10)]
    ]
    primary = orbit_in_force(OWN.id, [OWN, moved], [], at(0), at(12))
    found = screen([primary], others, START, START + 12 * HOUR, 100)
    assert [(each.primary.elements, each.secondary.id) for each in found.approaches] == [(OWN, "2"), (moved, "5")]
    assert found.coverage[0].whole


@pytest.mark.parametrize("after_s", [-59.0, -1.0, 0.0, 1.0, 59.0])
@pytest.mark.parametrize("ends", [True, False])
@pytest.mark.parametrize("own", [True, False])
def test_an_approach_where_an_ephemeris_begins_or_ends_is_listed_once(after_s, ends, own):
    other = aimed(PRIMARY, "2", START, START + timedelta(hours=1.01, seconds=after_s), 50, 90)
    known = OrbitCatalogue([OWN, other], [tabled(OWN if own else other, (0.5, 1.01) if ends else (1.01, 1.5))])
    found = screen([known.in_force(OWN.id, at(0), at(2))], known, START, START + 2 * HOUR, 100)
    assert [each.miss_m for each in found.approaches] == pytest.approx([50], abs=0.5)


def test_a_secondary_goes_by_its_ephemeris_and_its_message_says_which():
    true = aimed(PRIMARY, "2", START, START + HOUR, 50, 90)
    wrong = aimed(PRIMARY, "2", START, START + 2 * HOUR, 30, 45)
    known = OrbitCatalogue([wrong], [tabled(true, (0, 3), created_h=-2)])
    (approach,) = screen([PRIMARY], known, START, START + 3 * HOUR, 100).approaches
    assert approach.miss_m == pytest.approx(50, abs=0.5)
    primary, secondary = to_message(approach, START).objects
    assert (secondary.ephemeris_name, secondary.tracking.last_observation) == ("a.oem", START - 2 * HOUR)
    assert (primary.ephemeris_name, primary.tracking.last_observation) == (None, OWN.epoch)
    assert len(primary.covariance.lower) == len(secondary.covariance.lower) == 21


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["station", "equatorial"])
def test_ephemerides_give_the_approaches_of_the_sets_that_they_follow(kind):
    """With high drag, and in deep space, SGP4's velocity is not the rate of its position, and no table follows both."""
    own = of_kind(kind)
    sets = [replace(elements, bstar=0.0) for elements in neighbours(own, 40)]
    by_sets = screen([own], sets, START, START + DAY, 100e3).approaches
    known = OrbitCatalogue([], [tabled(elements, (-1, 25)) for elements in sets])
    by_ephemerides = screen([own], known, START, START + DAY, 100e3).approaches
    assert len(by_sets) >= 5

    def misses_m(approaches):
        return [each.miss_m for each in sorted(approaches, key=lambda each: (each.secondary.id, each.tca))]

    assert misses_m(by_ephemerides) == pytest.approx(misses_m(by_sets), abs=1.0)
