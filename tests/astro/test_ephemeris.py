import numpy as np
import pytest

from ccconsole.astro.ephemeris import Ephemeris, NotCovered, Segment
from tests.probability.circle import T0, circle


def segment(offsets_s, radius_m=7e6, digits=9, **more):
    times_s = T0 + np.array(offsets_s, float)
    r_m, v_m_s = circle(times_s, radius_m)
    return Segment(times_s, r_m.round(digits), v_m_s.round(digits + 3), times_s[0], times_s[-1], **more)


@pytest.mark.parametrize(
    ("offsets_s", "within_m"),
    [
        (np.arange(0, 6001, 60), 0.005),
        (np.arange(0, 6001, 240), 0.03),
        ([0, 240, 480, 480.2, 482, 484, 724, 964, 1204], 0.03),
        ([0, 60, 120], 0.005),
        ([0, 20], 0.01),
    ],
)
def test_states_between_rounded_ones_lie_on_the_orbit(offsets_s, within_m):
    ephemeris = Ephemeris([segment(offsets_s, digits=3)])
    times_s = np.linspace(ephemeris.start_s, ephemeris.end_s, 600).reshape(3, 200)
    (r_m, v_m_s), (true_r, true_v) = ephemeris.states(times_s), circle(times_s)
    assert np.abs(r_m - true_r).max() < within_m
    assert np.abs(v_m_s - true_v).max() < 0.01


@pytest.mark.parametrize("offsets_s", [[0, 240], [0, 600, 1200], np.arange(0, 9000, 900)])
def test_the_stated_error_of_a_step_is_the_true_one(offsets_s):
    table = segment(offsets_s)
    middles_s = table.times_s[:-1] + np.diff(table.times_s) / 2
    true_m = np.linalg.norm(table.states(middles_s)[0] - circle(middles_s)[0], axis=1)
    assert table.step_errors_m == pytest.approx(true_m, rel=0.1)


def test_nothing_is_interpolated_across_a_boundary():
    ephemeris = Ephemeris([segment([300, 360, 420, 480], 7.1e6), segment(np.arange(0, 301, 60))])
    radii_m = np.linalg.norm(ephemeris.states(T0 + np.array([310, 299.9, 300, 270]))[0], axis=1)
    assert radii_m == pytest.approx([7.1e6, 7e6, 7.1e6, 7e6], abs=1e-3)
    assert ephemeris.spans_s == [(T0, T0 + 480)]


@pytest.mark.parametrize(("offset_s", "cause"), [(-1e-3, "no state"), (150, "gap"), (261, "no state"), (np.nan, "nan")])
def test_there_is_no_state_outside_the_segments(offset_s, cause):
    ephemeris = Ephemeris([segment([0, 60, 120]), segment([200, 260])])
    assert ephemeris.spans_s == [(T0, T0 + 120), (T0 + 200, T0 + 260)]
    assert ephemeris.covariance_rtn(T0 + offset_s) is None
    with pytest.raises(NotCovered, match=cause):
        ephemeris.states([T0, T0 + offset_s])


def test_a_covariance_is_blended_only_between_near_and_usable_ones():
    matrices = np.array([1, 3, 0, 5, 7])[:, None, None] * np.eye(6)
    times_s = T0 + np.array([60, 160, 260, 360, 9000])
    ephemeris = Ephemeris([segment(np.arange(0, 9601, 60), covariance_times_s=times_s, covariances_rtn=matrices)])
    assert ephemeris.covariance_rtn(T0 + 85) == pytest.approx(1.5 * np.eye(6))
    assert ephemeris.covariance_rtn(T0 + 9000) == pytest.approx(7 * np.eye(6))
    assert [ephemeris.covariance_rtn(T0 + at) for at in (30, 200, 260, 4000, 9001)] == [None] * 5
