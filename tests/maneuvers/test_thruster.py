"""How a burn is laid out in firings. The thruster below takes 1000 s for each cm/s."""

from itertools import pairwise

import numpy as np
import pytest

from ccconsole.astro.burn import Dynamics
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.maneuvers.constraints import Constraint, Violation
from ccconsole.maneuvers.thruster import FORWARD, Obstacles, Thruster
from tests.maneuvers.cases import NOW

DARK = Violation(Constraint.ECLIPSE, "in eclipse")
NIGHTS_S = 1e5 + 6000.0 * np.arange(-40, 40)[:, None] + np.array([0.0, 2000.0])


def thruster(nights=False, **limits):
    obstacles = Obstacles({DARK: NIGHTS_S} if nights else {}, 0.0, 2e5)
    return Thruster(Spacecraft(mass_kg=100.0, thrust_n=0.001, **limits), lambda: obstacles)


def laid_out(engine, epoch_s, size_m_s):
    firings = engine.firings(np.array(epoch_s), np.array(size_m_s)[..., None] * FORWARD)
    broken = engine.firing_violations(np.array(epoch_s), np.array(size_m_s), firings)
    burn = engine.burn(NOW, (size_m_s, 0.0, 0.0), firings.start_s, firings.end_s, Dynamics.J2)
    return np.array(burn.spans_s), {violation.constraint for violation, mask in broken.items() if mask}


@pytest.mark.parametrize(
    ("size_m_s", "expected_s"),
    [
        (0.006, [(-300, 300)]),
        (0.008, [(-550, -150), (150, 550)]),
        (0.015, [(-1050, -550), (-250, 250), (550, 1050)]),
    ],
)
def test_a_burn_over_the_longest_firing_becomes_equal_firings_around_its_epoch(size_m_s, expected_s):
    spans_s, broken = laid_out(thruster(max_firing_s=600.0, min_rest_s=300.0), 1e5, size_m_s)
    assert spans_s == pytest.approx(np.array(expected_s)) and not broken


@pytest.mark.parametrize(("epoch_s", "broken"), [(104000.0, set()), (103000.0, {Constraint.ECLIPSE})])
def test_a_burn_that_fits_between_eclipses_is_never_split(epoch_s, broken):
    spans_s, found = laid_out(thruster(nights=True), epoch_s, 0.03)
    assert spans_s == pytest.approx(np.array([(-1500, 1500)])) and found == broken


def test_a_longer_burn_pauses_for_each_eclipse():
    spans_s, broken = laid_out(thruster(nights=True), 104000.0, 0.06)
    assert spans_s == pytest.approx(np.array([(-5000, -4000), (-2000, 2000), (4000, 5000)])) and not broken


def test_a_burn_pauses_for_blackouts_that_repeat_only_from_some_day_on():
    obstacles = Obstacles({DARK: NIGHTS_S[37:]}, 0.0, 2e5)
    engine = Thruster(Spacecraft(mass_kg=100.0, thrust_n=0.001), lambda: obstacles)
    spans_s, broken = laid_out(engine, 104000.0, 0.06)
    assert spans_s == pytest.approx(np.array([(-5000, -4000), (-2000, 2000), (4000, 5000)])) and not broken
    assert laid_out(engine, 50000.0, 0.06)[0] == pytest.approx(np.array([(-3000, 3000)]))


@pytest.mark.parametrize(
    ("epoch_s", "reasons"),
    [
        (-1.0, ["already past"]),
        (2999.0, ["it would have begun by now"]),
        (3001.0, ["inside the command lead time"]),
        (4801.0, []),
    ],
)
def test_an_arc_is_too_late_by_its_ignition(epoch_s, reasons):
    engine = thruster()
    firings = engine.firings(np.array(epoch_s), 0.06 * FORWARD)
    assert [found.text for found in engine.violations(np.array(epoch_s), 0.06 * FORWARD, firings, 0.0, 2e5)] == reasons


def test_every_train_keeps_every_limit_and_gives_its_whole_dv():
    rng = np.random.default_rng(14)
    for _ in range(150):
        longest_s, rest_s = rng.uniform(100, 5000, 2)
        epoch_s = rng.uniform(9e4, 11e4)
        size_m_s = rng.uniform(1.05, 12) * longest_s * 1e-5
        spans_s, broken = laid_out(thruster(True, max_firing_s=longest_s, min_rest_s=rest_s), epoch_s, size_m_s)
        assert not broken
        assert np.diff(spans_s).sum() == pytest.approx(size_m_s * 1e5, abs=1e-3)
        assert np.diff(np.minimum(spans_s, 0)).sum() == pytest.approx(size_m_s * 1e5 / 2, abs=1e-3)
        assert np.diff(spans_s).max() <= longest_s + 1e-6
        assert all(later[0] - earlier[1] >= rest_s - 1e-6 for earlier, later in pairwise(spans_s))
        overlaps_s = np.minimum(epoch_s + spans_s[:, 1:], NIGHTS_S[:, 1]) - np.maximum(
            epoch_s + spans_s[:, :1], NIGHTS_S[:, 0]
        )
        assert overlaps_s.max() < 1e-6
