from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from skyfield.api import EarthSatellite, load, wgs84

from ccconsole.screening.passes import Site, passes
from tests.screening.orbits import of_kind
from tests.screening.plain import START, model

CLOCK = load.timescale(builtin=True)
END = START + timedelta(days=2)
SITES = (Site("north", 67.9, 21.1, 400, 5), Site("middle", 35.3, -116.9, 1000, 10), Site("south", -29.0, 115.3, 250, 0))
AGREE_S = 2.0


def skyfield(elements, site):
    place = wgs84.latlon(site.latitude_deg, site.longitude_deg, site.altitude_m)
    return EarthSatellite.from_satrec(model(elements), CLOCK), place


def seen_each_second(elements, site, start, seconds):
    satellite, place = skyfield(elements, site)
    elevation, _, distance = (satellite - place).at(CLOCK.from_datetime(start) + seconds / 86400).altaz()
    return (elevation.degrees > site.least_elevation_deg) & (distance.m < (site.greatest_range_m or np.inf))


@pytest.mark.parametrize("site", SITES, ids=lambda site: site.name)
@pytest.mark.parametrize("kind", ["station", "sun-synchronous", "elliptic", "navigation"])
def test_rise_culmination_and_set_match_skyfield(kind, site):
    satellite, place = skyfield(of_kind(kind), site)
    times, events = satellite.find_events(place, *CLOCK.from_datetimes([START, END]), site.least_elevation_deg)
    found = passes(of_kind(kind), site, START, END)
    ours = (
        [each.rise for each in found if not each.risen_before],
        [each.culmination for each in found if START < each.culmination < END],
        [each.set for each in found if not each.sets_after],
    )
    for event, some in enumerate(ours):
        theirs = [time.timestamp() for time in times.utc_datetime()[events == event]]
        assert [time.timestamp() for time in some] == pytest.approx(theirs, abs=AGREE_S, rel=0)


def test_a_radars_range_shortens_a_pass():
    elements = of_kind("sun-synchronous")
    whole = max(passes(elements, SITES[0], START, END), key=lambda each: each.elevation_deg)
    radar = replace(SITES[0], greatest_range_m=1000e3)
    (short,) = passes(elements, radar, whole.rise, whole.set)
    seconds = np.flatnonzero(seen_each_second(elements, radar, whole.rise, np.arange(900.0)))
    assert [(time - whole.rise).total_seconds() for time in (short.rise, short.set)] == pytest.approx(
        seconds[[0, -1]], abs=1
    )


@pytest.mark.parametrize("before_s", [10, 1000])
def test_a_pass_of_a_few_seconds_is_found(before_s):
    low = min(passes(of_kind("station"), SITES[1], START, END), key=lambda each: each.elevation_deg)
    site = replace(SITES[1], least_elevation_deg=low.elevation_deg - 0.003)
    (brief,) = passes(of_kind("station"), site, low.culmination - timedelta(seconds=before_s), low.set)
    assert brief.set - brief.rise < timedelta(seconds=15)
    assert list(seen_each_second(of_kind("station"), site, brief.culmination, np.array([-9.0, 0, 9]))) == [0, 1, 0]


def test_a_geostationary_satellite_is_always_or_never_in_view():
    satellite, _ = skyfield(of_kind("geostationary"), SITES[0])
    below = wgs84.latlon_of(satellite.at(CLOCK.from_datetime(START)))[1].degrees
    (only,) = passes(of_kind("geostationary"), Site("below", 10, below), START, END)
    assert (only.rise, only.set, only.risen_before, only.sets_after) == (START, END, True, True)
    assert not passes(of_kind("geostationary"), Site("behind", 10, below + 180), START, END)


def test_a_decayed_object_has_no_more_passes():
    elements = replace(of_kind("decaying"), bstar=0.02)
    assert not passes(elements, SITES[0], START + timedelta(days=5), START + timedelta(days=9))
