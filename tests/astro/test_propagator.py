import socket
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
from numpy.linalg import norm
from scipy.integrate import solve_ivp

from ccconsole.astro.frames import EarthOrientation
from ccconsole.astro.propagator.forces import BallisticProperties, Forces, Weather
from ccconsole.astro.propagator.geopotential import EGM96_DEGREE_4, GravityField
from ccconsole.astro.propagator.integration import propagate_orbit
from ccconsole.astro.propagator.thrust import Firing
from ccconsole.astro.two_body import LeavesOrbit
from ccconsole.cancellation import Cancelled
from ccconsole.formats.gravity import read_gravity
from ccconsole.formats.orientation import earth_orientation
from ccconsole.formats.read import read_orbits
from tests.astro.propagated import Thruster, fly_burn
from tests.astro.stepped import gradient, stepped
from tests.probability.circle import MU, T0, circle
from tests.progress import following_progress, percents
from tests.reference import DATA, needs_data

R, V = circle(T0)
POINT_MASS = GravityField("none", np.zeros((1, 1)), np.zeros((1, 1)), MU)
KEPLER = Forces(BallisticProperties(100.0, 0, 0, 0, 0), POINT_MASS, sun_and_moon=False)


def test_the_field_pulls_along_the_gradient_of_its_potential():
    rng = np.random.default_rng(1)
    field = GravityField("random", *np.tril(rng.normal(size=(2, 13, 13))) * 1e-6)
    places = rng.normal(size=(6, 3))
    places = 6.8e6 * places / norm(places, axis=1)[:, None]
    assert field.acceleration_m_s2(places) == pytest.approx(np.array([gradient(field, r) for r in places]), abs=1e-10)
    on_pole, beside = field.acceleration_m_s2(np.array([[0, 0, -7e6], [0.1, 0, -7e6]]))
    assert on_pole == pytest.approx(beside, abs=1e-9)


def test_with_no_perturbation_the_flight_is_keplers_both_ways():
    ephemeris = propagate_orbit(T0, R, V, T0 - 86400.5, T0 + 86400, KEPLER)
    times_s = np.linspace(T0 - 86400.5, T0 + 86400, 777)
    assert np.abs(ephemeris.states(times_s)[0] - circle(times_s)[0]).max() < 0.005


@pytest.mark.slow
@pytest.mark.parametrize(
    ("radius_m", "speed", "length_s"),
    [(6.70e6, 1.0, 7000), (7.2e6, 1.0, -7000), (6.68e6, 1.3, 36000), (42164e3, 1.0, 86400)],
    ids=["low", "backwards", "transfer", "geostationary in eclipse"],
)
def test_all_forces_agree_with_an_independent_integration(radius_m, speed, length_s):
    forces = Forces(weather=Weather(180, 140, 30), orientation=EarthOrientation(0.3, 1e-6, -2e-6))
    r_m, v_m_s = circle(T0, radius_m, 1.0 if radius_m < 4e7 else 0.01)
    ephemeris = propagate_orbit(T0, r_m, speed * v_m_s, *sorted((T0, T0 + length_s)), forces)
    assert norm(ephemeris.states(T0 + length_s)[0] - stepped(forces, T0, r_m, speed * v_m_s, length_s)) < 0.3


def test_the_air_is_modelled_without_the_network(monkeypatch):
    monkeypatch.setattr(socket, "socket", None)
    r_m, v_m_s = circle(T0, 6.75e6)
    calm, stormy = (
        propagate_orbit(T0, r_m, v_m_s, T0, T0 + 2e4, Forces(weather=Weather(ap=ap))).states(T0 + 2e4)
        for ap in (0, 200)
    )
    assert (stormy[0] - calm[0]) @ calm[1] / norm(calm[1]) > 100  # more drag: lower, and so ahead


@needs_data
def test_the_iss_stays_within_200_m_of_nasas_ephemeris_for_6_hours():
    field = read_gravity((DATA / "gravity" / "EGM96-21x21.txt").read_bytes())
    assert field.cosines[:5, :5] == pytest.approx(EGM96_DEGREE_4.cosines, abs=1e-17)
    assert field.sines[:5, :5] == pytest.approx(EGM96_DEGREE_4.sines, abs=1e-17)
    nasa = read_orbits(next((DATA / "ephemeris").glob("ISS*")).read_bytes(), "iss").ephemerides[0].content
    start_s, times_s = nasa.start_s, nasa.start_s + 240 * np.arange(91)
    orientation = earth_orientation(datetime.fromtimestamp(start_s, UTC))
    forces = Forces(BallisticProperties(447206.2, 1964.62, 1.8, 0, 0), field, orientation=orientation)
    flown = propagate_orbit(start_s, *nasa.states(start_s), start_s, times_s[-1], forces)
    assert norm(flown.states(times_s)[0] - nasa.states(times_s)[0], axis=1).max() < 200


@pytest.mark.parametrize("axis", range(3))
def test_a_finite_burn_is_steady_thrust_on_a_falling_mass(axis):
    firing = Thruster(5.0, 60.0).firing(T0 + 1000, 50.0 * np.eye(3)[axis], 100.0)
    assert firing.propellant_kg == pytest.approx(100 * (1 - np.exp(-50 / 588.399)))

    def rate(_, state):
        r, v, mass = state[:3], state[3:6], state[6]
        along, normal = v / norm(v), np.cross(r, v) / norm(np.cross(r, v))
        push = 5.0 / mass * (along, normal, np.cross(along, normal))[axis]
        return [*v, *(push - MU * r / norm(r) ** 3), -5.0 / 588.399]

    start = [*np.concatenate(circle(firing.start_s)), 100.0]
    end = solve_ivp(rate, (0, firing.duration_s), start, "DOP853", rtol=1e-12, atol=1e-9).y[:, -1]
    ephemeris = propagate_orbit(T0, R, V, T0, T0 + 3000, KEPLER, [firing])
    assert len(ephemeris.segments) == 3
    assert np.concatenate(ephemeris.states(firing.end_s)) == pytest.approx(end[:6], abs=0.005)


def test_flying_backwards_undoes_burns():
    firings = [Firing(T0, (3, 1, -2)), Firing(T0 + 900, (1, 20, 3), "RTN", 400, 30), Firing(T0 + 2000, (5, 9, 0))]
    forces, end_s = Forces(), T0 + 4000
    forth = propagate_orbit(T0, R, V, T0 - 100, end_s, forces, firings)
    for epoch_s, mass_kg in ((end_s, 470.0), (T0 + 1000, 492.5)):
        lighter = replace(forces, spacecraft=BallisticProperties(mass_kg))
        back = propagate_orbit(epoch_s, *forth.states(epoch_s), T0 - 100, T0 + 500, lighter, firings)
        assert (back.start_s, back.end_s) == (T0 - 100, T0 + 500)
        assert back.states(T0 - 50)[0] == pytest.approx(forth.states(T0 - 50)[0], abs=0.05)


def test_a_verified_burn_moves_the_satellite_as_hills_equations_say():
    rate = np.sqrt(MU / 7e6**3)
    lead_s = 3 * np.pi / rate
    expected_m = (4 * 0.01 / rate) * R / norm(R) - 3 * 0.01 * lead_s * V / norm(V)
    ideal = fly_burn(T0, R, V, lead_s, [0.01, 0, 0], KEPLER)
    assert ideal.shift_r_m == pytest.approx(expected_m, abs=0.02)
    real = fly_burn(T0, R, V, lead_s, [0.01, 0, 0], Forces(), Thruster(0.1, 220), after_s=7200)
    assert 0.02 < norm(real.shift_r_m - expected_m) < 0.01 * norm(expected_m)
    assert real.closure_m < 0.05
    assert real.firing.duration_s == pytest.approx(50, rel=1e-4)
    assert real.burned.end_s == real.coasting.end_s == T0 + 7200


def test_a_verified_burn_of_zero_changes_nothing():
    flown = fly_burn(T0, R, V, 3000, [0, 0, 0], Forces(), Thruster(1, 220))
    assert not flown.shift_r_m.any() and not flown.shift_v_m_s.any()


def test_progress_rises_to_one_and_can_cancel():
    with following_progress() as reports:
        fly_burn(T0, R, V, 9000, [0.01, 0, 0], KEPLER)
    shares = percents(reports)
    assert shares == sorted(shares) and len(shares) > 5 and shares[-1] == 100
    with pytest.raises(Cancelled), following_progress(cancel_at=3):
        fly_burn(T0, R, V, 9000, [0.01, 0, 0], KEPLER)


@pytest.mark.parametrize(
    ("flight", "error", "cause"),
    [
        (
            lambda: propagate_orbit(T0, *circle(T0, 6.53e6), T0, T0 + 9e5, Forces()),
            LeavesOrbit,
            "below 90 km at 2024-03-1",
        ),
        (lambda: fly_burn(T0, R, V, 3000, [-900, 0, 0], Forces()), LeavesOrbit, "below 90 km"),
        (lambda: fly_burn(T0, R, V, 3000, [4000, 0, 0], Forces()), LeavesOrbit, "escaping"),
        (lambda: propagate_orbit(T0, 0 * R, V, T0, T0 + 60, KEPLER), LeavesOrbit, "below"),
        (lambda: propagate_orbit(T0, R * np.nan, V, T0, T0 + 60, KEPLER), ValueError, "finite"),
        (lambda: propagate_orbit(T0, R, V, T0, T0, KEPLER), ValueError, "end after it starts"),
        (lambda: propagate_orbit(0, R, V, T0, T0 + 60, KEPLER), ValueError, "within a year"),
        (
            lambda: propagate_orbit(T0, R, V, T0, T0 + 60, KEPLER, [Firing(T0, (1, 0, 0), "VNC", 9, 100)]),
            ValueError,
            "propellant",
        ),
    ],
)
def test_a_flight_that_cannot_be_made_says_why(flight, error, cause):
    with pytest.raises(error, match=cause):
        flight()
