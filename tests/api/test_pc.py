"""The Pc of two states, on arrays."""

import numpy as np
import pytest
from scipy.stats import ncx2

import ccconsole
from tests.probability.independent import relative
from tests.samples import CURVED, RED

SPEED_M_S = 7546.0
SATELLITE = [7e6, 0, 0, 0, SPEED_M_S, 0]
SPHERE = 50.0**2 * np.eye(3)


def crossing(radial_m, early_s=0.0):
    return [7e6 + radial_m, 0, -SPEED_M_S * early_s, 0, 0, SPEED_M_S]


def numbers_of(message):
    """Each object's state, its covariance in RTN, and that covariance in the state's frame."""
    for item in message.objects:
        state = np.array(item.state.position_m + item.state.velocity_m_s)
        lower = np.zeros((6, 6))
        lower[np.tril_indices(6)] = item.covariance.lower
        in_rtn = lower + np.tril(lower, -1).T
        radial = state[:3] / np.linalg.norm(state[:3])
        normal = np.cross(state[:3], state[3:])
        normal /= np.linalg.norm(normal)
        axes = np.kron(np.eye(2), [radial, np.cross(normal, radial), normal])
        yield state, in_rtn, axes.T @ in_rtn @ axes


def test_round_errors_give_the_noncentral_chi_squared_on_a_grid():
    misses_m = np.array([0.0, 70.0, 400.0])
    radii_m = np.array([[5], [20]], dtype=np.int32)
    found = ccconsole.pc(SATELLITE, SPHERE, list(map(crossing, misses_m)), SPHERE, radii_m)
    assert found["pc"] == relative(ncx2.cdf(radii_m**2 / 5000, 2, misses_m**2 / 5000), 1e-9)
    assert found["miss_m"] == pytest.approx(np.tile(misses_m, (2, 1)))
    assert found["pc_method"].tolist() == [["2d"] * 3] * 2
    assert found["reliable"].all()


def test_one_case_gives_plain_values_and_none_gives_empty_arrays():
    found = ccconsole.pc(SATELLITE, 2 * SPHERE, crossing(0), np.zeros((3, 3)), 10)
    assert found["pc"] == relative(1 - np.exp(-100 / 10_000), 1e-9)
    assert list(map(type, found.values())) == [float, str, float, float, bool]
    assert ccconsole.pc(SATELLITE, SPHERE, np.empty((0, 6)), SPHERE, 10)["pc"].shape == (0,)


def test_each_case_has_the_pc_of_its_message_in_either_frame():
    messages = [RED.message(), CURVED.message()]
    expected = [ccconsole.assess(message, hbr_m=7) for message in messages]
    first, second = (list(zip(*side, strict=True)) for side in zip(*map(numbers_of, messages), strict=True))
    for frame, place in (("rtn", 1), ("inertial", 2)):
        found = ccconsole.pc(first[0], first[place], second[0], second[place], 7, covariance_frame=frame)
        assert found["pc"] == relative([record["pc"] for record in expected], 1e-4)
        assert (found["pc_method"].tolist(), found["reliable"].all()) == (["2d", "curvilinear"], True)


def test_a_2d_pc_that_is_not_valid_is_marked():
    (state_1, _, covariance_1), (state_2, _, covariance_2) = numbers_of(CURVED.message())
    assert not ccconsole.pc(state_1, covariance_1, state_2, covariance_2, 7, method="2d")["reliable"]
    assert not ccconsole.pc(state_1, covariance_1[:3, :3], state_2, covariance_2[:3, :3], 7)["reliable"]
    assert not ccconsole.pc(SATELLITE, SPHERE, SATELLITE, SPHERE, 7)["reliable"]


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"state_1": np.array(SATELLITE) / 1000}, "state_1: the object is 7 km from the Earth's centre; expected m"),
        ({"state_2": [crossing(0), [7e6, 0, 0, 0, 0, 0]]}, r"state_2: the object at \[1\] moves at 0 km/s"),
        ({"state_2": SATELLITE[:3]}, r"state_2: its shape is \(3,\)"),
        ({"state_2": [crossing(0), [1]]}, "state_2: expected real numbers"),
        ({"state_2": crossing(np.nan)}, "state_2: expected finite numbers"),
        ({"state_2": crossing(0, early_s=60)}, "state_1 and state_2 are about 30 s from their closest approach"),
        ({"covariance_1": np.tril(SPHERE + 100)}, "covariance_1: the matrix is not symmetric"),
        ({"covariance_2": [SPHERE, -SPHERE]}, r"covariance_2: the matrix at \[1\] is not a valid covariance"),
        ({"covariance_2": [1, 2, 3]}, "covariance_2: its shape"),
        ({"covariance_1": 0 * SPHERE, "covariance_2": 0 * SPHERE}, "covariance_1 and covariance_2 are both zero"),
        ({"hbr_m": [5, -5]}, "hbr_m: .* is not above zero"),
        ({"hbr_m": [5, 6, 7], "covariance_1": [SPHERE] * 2}, r"covariance_1 has \(2,\), hbr_m has \(3,\)"),
        ({"covariance_frame": "itrf"}, "covariance_frame: "),
        ({"method": "3"}, "method: "),
    ],
)
def test_an_error_names_its_argument_and_its_case(changes, error):
    usual = {"state_1": SATELLITE, "covariance_1": SPHERE, "state_2": crossing(0), "covariance_2": SPHERE, "hbr_m": 5}
    with pytest.raises(ccconsole.UsageError, match=error):
        ccconsole.pc(**usual | changes)
