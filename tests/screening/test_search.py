import sys
from contextlib import closing
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

import numpy as np
import pytest

from ccconsole.astro.ephemeris import Ephemeris, Segment
from ccconsole.cancellation import Cancelled
from ccconsole.demo.catalogue import aimed, catalogue, fleet
from ccconsole.formats.read import read_elements
from ccconsole.screening import propagation, search
from ccconsole.screening.primary_path import path_batch, primary_paths, stray_m_s
from ccconsole.screening.search import screen
from ccconsole.screening.survey import survey
from ccconsole.screening.sweep import Task, sweep
from ccconsole.screening.trajectory import ElementOrbit, EphemerisOrbit, utc
from ccconsole.workers import Workers
from tests.progress import following_progress, percents
from tests.reference import DATA, expected, needs_data
from tests.screening.orbits import KINDS, Burning, anything, neighbours, of_kind, strays
from tests.screening.plain import START, differences, model, states, unfiltered

DAY, HOUR = timedelta(days=1), timedelta(hours=1)
MISS_M = 1.0


def real_sets(relative):
    return read_elements((DATA / "catalogue" / relative).read_bytes(), relative).element_sets


def ephemeris(first, last, **options):
    (r_m,), (v_m_s,) = ElementOrbit(of_kind("station")).states(np.array([first.timestamp()]))
    return Burning(r_m, v_m_s, first.timestamp(), last.timestamp(), **options)


@pytest.mark.slow
@needs_data
def test_the_real_catalogue_gives_every_reference_approach_and_no_other():
    sets, truth = real_sets("2026-03-10.csv"), {}
    for row in expected("screening"):
        facts = datetime.fromisoformat(row["tca"]).timestamp(), float(row["miss_m"]), float(row["speed_m_s"])
        truth.setdefault((row["primary"], row["secondary"]), []).append(facts)
    found = screen(
        [elements for elements in sets if elements.id in {id for id, _ in truth}], sets, START, START + 7 * DAY
    )
    assert not differences(replace(found, approaches=[each for each in found.approaches if not each.slow]), truth)
    slow = [(each.primary.id, each.secondary.name) for each in found.approaches if each.slow]
    assert slow.count(("31698", "TANDEM-X")) == slow.count(("25544", "CREW DRAGON 12")) == 1


@needs_data
@pytest.mark.parametrize("row", expected("socrates"), ids=lambda row: row["primary"])
def test_a_pair_matches_socrates_to_the_digits_given(row):
    first, second = real_sets(f"pairs/{row['primary']}-{row['secondary']}.json")
    best = min(screen([first], [second], START, START + 7 * DAY).approaches, key=lambda each: each.miss_m)
    assert abs((best.tca - datetime.fromisoformat(row["tca"])).total_seconds()) <= 0.001
    assert round(best.miss_m / 1e3, 3) == float(row["miss_km"])
    assert round(best.speed_m_s / 1e3, 3) == float(row["speed_km_s"])


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_the_filters_lose_nothing_that_an_unfiltered_search_finds(kind):
    primary, end = ElementOrbit(of_kind(kind)), START + 1.1 * DAY
    crossing = [aimed(primary, str(500 + k), START, START + (1 + 4 * k) * HOUR, 9e3 * k, 1 + 35 * k) for k in range(6)]
    sets = [*neighbours(primary.elements, 20), *anything(20), *crossing]
    truth = unfiltered([primary], sets, START, end, 50e3)
    assert len(truth) >= 4
    assert not differences(screen([primary], sets, START, end, 50e3), truth)


def test_sgp4_stays_within_the_bounds_that_the_filters_assume():
    shares = strays(anything(1500, seed=3), days=1)
    assert np.isfinite(shares).mean() > 0.8
    assert np.nanmax(shares) < 0.9


@pytest.mark.slow
def test_steady_element_sets_stray_far_less_than_the_search_allows():
    sets = anything(600, seed=4)
    rows = propagation.table(sets)
    allowed_m_s = survey(propagation.models(rows), rows, START.timestamp(), (START + DAY).timestamp()).stray_m_s
    shares = [
        stray_m_s(*primary_paths(ElementOrbit(elements), START, START + DAY)) / bound_m_s
        for elements, bound_m_s in zip(sets, allowed_m_s, strict=True)
        if np.isfinite(bound_m_s)
    ]
    assert len(shares) > 300
    assert max(shares) < 0.5


@pytest.mark.parametrize("after_s", [-100, -45, 20, 45, 75, 100])
def test_an_approach_next_to_a_large_burn_is_found(after_s):
    primary = ephemeris(START, START + 2 * HOUR, dv_m_s=400.0)
    tca = utc(primary.burn_s + after_s)
    sets = [aimed(primary, str(500 + k), START, tca, 4900.0, 3 + 25 * k) for k in range(7)]
    found = screen([primary], sets, START, START + 2 * HOUR).approaches
    assert {one.secondary.id for one in found if abs(one.tca - tca) < timedelta(seconds=1)} == {one.id for one in sets}


@pytest.mark.slow
@pytest.mark.parametrize("distance_m", [5e3, 60e3])
def test_a_constellation_in_several_batches_loses_nothing(monkeypatch, distance_m):
    """Its satellites also meet each other. Each planted approach is just inside the distance."""
    monkeypatch.setattr(search, "_PRIMARY_DAYS_A_BATCH", 3)
    end = START + 0.7 * DAY
    members = neighbours(of_kind("constellation"), 12, seed=2)
    primaries = [ElementOrbit(replace(elements, bstar=1e-4)) for elements in members]
    sets = [primary.elements for primary in primaries] + [
        aimed(primaries[k % 12], str(500 + k), START, START + (0.1 + 0.45 * k) * HOUR, 0.99 * distance_m, 2 + 4.9 * k)
        for k in range(36)
    ]
    truth = unfiltered(primaries, sets, START, end, distance_m)
    assert len(truth) >= 36
    assert not differences(screen(primaries, sets, START, end, distance_m), truth)


@pytest.mark.slow
@pytest.mark.parametrize("dv_m_s", [0.0, -0.3, 40.0, 900.0])
def test_an_ephemeris_with_a_burn_loses_nothing(dv_m_s):
    first, last = START + timedelta(seconds=4321.5), START + 26 * HOUR
    primary = ephemeris(first, last, dv_m_s=dv_m_s)
    sets = [
        aimed(primary, str(500 + k), START, first + (0.01 + 2.4 * k) * HOUR, 400 * k, 2 + 17 * k) for k in range(11)
    ]
    found, truth = screen([primary], sets, START, START + 2 * DAY), unfiltered([primary], sets, first, last, 5e3)
    assert len(truth) == len(sets)
    assert not differences(found, truth)
    assert found.coverage[0].spans == ((first, last),)
    assert "only from 2026-03-10 05:12 to 2026-03-11 06:00" in found.warnings()[0]


def test_an_ephemeris_is_screened_on_both_sides_of_a_gap():
    truth = ephemeris(START, START + DAY)
    tables_s = (START.timestamp() + 3600 * np.linspace(*hours, 500) for hours in ((0, 5), (7, 24)))
    primary = EphemerisOrbit("7", "OWN", Ephemeris(Segment(t, *truth.states(t), t[0], t[-1]) for t in tables_s))
    sets = [aimed(truth, str(500 + hours), START, START + hours * HOUR, 100, 90) for hours in (4, 8)]
    found = screen([primary], sets, START, START + DAY, 200)
    assert {each.secondary.id for each in found.approaches} == {"504", "508"}
    assert found.coverage[0].spans == ((START, START + 5 * HOUR), (START + 7 * HOUR, START + DAY))


@pytest.mark.parametrize(("after_s", "count"), [(-2.0, 0), (0.5, 1), (60.0, 1), (119.5, 1), (122.0, 0)])
def test_a_fast_approach_counts_once_and_only_inside_the_span(after_s, count):
    primary = ElementOrbit(of_kind("station"))
    other = aimed(primary, "2", START, START + timedelta(seconds=after_s), 50, 5)
    assert len(screen([primary], [other], START, START + timedelta(seconds=120)).approaches) == count


def test_a_docked_craft_is_listed_once_and_the_primary_itself_is_not():
    station = of_kind("station")
    (only,) = screen([station], [station, replace(station, id="2")], START, START + DAY).approaches
    assert (only.secondary.id, only.tca, only.miss_m, only.slow) == ("2", START, 0.0, True)


@pytest.mark.parametrize("span", [timedelta(seconds=20), timedelta(minutes=9), DAY])
@pytest.mark.parametrize("lead_rad", [-3e-4, 3e-4])
def test_a_partner_in_formation_is_listed_once_at_its_closest(span, lead_rad):
    own = of_kind("sun-synchronous")
    partner = replace(own, id="2", mean_anomaly_rad=2 + lead_rad, eccentricity=own.eccentricity + 4e-5, bstar=2e-4)
    (only,) = screen([own], [partner], START, START + span).approaches
    times_s = START.timestamp() + np.arange(span.total_seconds() + 1)
    ranges_m = np.linalg.norm(states(model(own), times_s)[0] - states(model(partner), times_s)[0], axis=1)
    assert only.miss_m == pytest.approx(ranges_m.min(), abs=MISS_M)


def test_stale_and_decayed_objects_are_counted_and_still_screened_while_they_fly():
    primary = ElementOrbit(of_kind("decaying"))
    old = aimed(primary, "2", START - 20 * DAY, START + HOUR, 100, 90)
    falling = replace(aimed(primary, "3", START + 2 * HOUR, START + 2 * HOUR, 100, 90), bstar=0.02)
    found = screen([primary], [old, falling], START, START + 2 * DAY, 500)
    assert (found.stale, found.decayed) == ((old,), (falling,))
    assert [each.secondary for each in found.approaches] == [old, falling]
    assert [line[-3:] for line in found.warnings()] == [": 1", ": 1"]


@pytest.mark.parametrize("bstar", [0.002, 0.02, 0.2])
def test_an_object_that_sgp4_brings_back_from_under_the_ground_meets_nothing(bstar):
    ghost = replace(of_kind("decaying", "2"), bstar=bstar, eccentricity=1e-4)
    times_s = START.timestamp() + np.arange(0, 30 * 86400, 60.0)
    r_m, _, errors = states(model(ghost), times_s)
    back = np.flatnonzero((errors == 0) & np.maximum.accumulate(errors > 0) & (np.linalg.norm(r_m, axis=1) > 7e6))[0]
    start = utc(times_s[back])
    primary = ephemeris(start, start + 2 * HOUR)
    found = screen([primary, ghost], [ghost, of_kind("equatorial")], start, start + 2 * HOUR, 1e9)
    assert {each.secondary.id for each in found.approaches} == {"1"}
    assert found.decayed == (ghost,)
    assert "(2) was not screened" in found.warnings()[0]


def test_a_primary_that_decays_is_reported_as_screened_only_until_then():
    found = screen([replace(of_kind("decaying"), bstar=0.003)], [of_kind("station", "2")], START, START + 20 * DAY)
    ((first, last), *_) = found.coverage[0].spans
    assert first == START < last < START + 20 * DAY
    assert "only from" in found.warnings()[0]


def test_an_empty_catalogue_is_not_taken_for_a_clear_sky():
    assert screen(fleet(START), [], START, START + DAY).warnings() == ["the catalogue is empty"]


def test_a_large_fleet_finds_each_satellites_own_approaches():
    primaries = [replace(of_kind("station", str(k + 1)), node_rad=0.5 * k) for k in range(11)]
    made = catalogue(START, primaries, count=0)
    found = screen(primaries, made.sets, START, START + 3 * DAY)
    pairs = {(each.primary.id, each.secondary.id) for each in found.approaches}
    assert pairs >= {(each.primary_id, each.secondary_id) for each in made.planted}


def test_progress_runs_to_one_and_can_cancel():
    sets = catalogue(START).sets
    with following_progress() as reports:
        screen(fleet(START), sets, START, START + DAY)
    told = percents(reports)
    assert told == sorted(told) and (told[0], told[-1]) == (0, 100)
    with pytest.raises(Cancelled), following_progress(cancel_at=2):
        screen(fleet(START), sets, START, START + DAY)


@pytest.mark.parametrize(
    ("end", "distance_m"),
    [(START, 5e3), (START + 61 * DAY, 5e3), (START + DAY, 0), (START + DAY, np.nan), (START.replace(tzinfo=None), 5e3)],
)
def test_a_senseless_request_is_refused(end, distance_m):
    with pytest.raises(ValueError, match=r"span|distance|time zone"):
        screen(fleet(START), [], START, end, distance_m)


def test_a_worker_of_a_full_screen_program_finds_the_same_approaches(monkeypatch):
    monkeypatch.setattr(sys, "stderr", type("Captured", (), {"fileno": lambda _: -1, "flush": lambda _: None})())
    own, end = ElementOrbit(fleet(START)[0]), START + 3 * DAY
    rows = propagation.table(catalogue(START, count=5).sets)
    task = Task(
        rows,
        np.arange(len(rows)).astype(str),
        np.tile([START.timestamp(), end.timestamp()], (len(rows), 1)),
        path_batch(primary_paths(own, START, end), START.timestamp()),
        START.timestamp(),
        end.timestamp(),
        5e3,
    )
    with closing(Workers(1)) as workers:
        brackets = workers.submit(partial(sweep, task)).result().brackets
    assert brackets.tolist() == sweep(task).brackets.tolist() != []
