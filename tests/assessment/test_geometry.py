"""Which states and covariances can be used. An odd message changes no other in its batch."""

from dataclasses import astuple, replace
from datetime import UTC, datetime

import numpy as np
import pytest

from ccconsole.assessment.geometry import Unusable, encounter_of, geometries
from ccconsole.astro.covariance import Condition
from ccconsole.formats.cdm.message import Covariance
from tests.formats.samples import MESSAGE, POSITION

FIRST, SECOND = MESSAGE.objects
ODD = {
    "no state": {"state": None},
    "underground": {"state": replace(SECOND.state, position_m=(1e6, 0.0, 0.0))},
    "escaping": {"state": replace(SECOND.state, velocity_m_s=(0.0, 0.0, 2e4))},
    "no covariance": {"covariance": None},
    "zero": {"covariance": Covariance("RTN", (0.0,) * 6)},
    "placeholder": {"covariance": Covariance("RTN", (4e15, 0.0, 4e15, 0.0, 0.0, 4e15))},
    "slightly indefinite": {"covariance": Covariance("RTN", (1.0, 1.001, 1.0, 0.0, 0.0, 1.0))},
    "negative": {"covariance": Covariance("RTN", (-1.0, 0.0, 1.0, 0.0, 0.0, 1.0))},
    "not in RTN": {"covariance": Covariance("EME2000", POSITION)},
}


def with_second(**changes):
    return replace(MESSAGE, objects=(FIRST, replace(SECOND, **changes)))


@pytest.mark.parametrize(
    ("fault", "code"),
    [("no state", "no_states"), ("underground", "implausible_state"), ("escaping", "implausible_state")],
)
def test_a_message_with_an_unusable_state_is_left_out_whichever_object_has_it(fault, code):
    odd = with_second(**ODD[fault])
    batch = geometries([odd, MESSAGE, odd.swapped(), MESSAGE])
    assert batch.places == [1, 3]
    assert {place: error.code for place, error in batch.unusable.items()} == {0: code, 2: code}
    np.testing.assert_equal(astuple(batch.encounter.rows(1)), astuple(encounter_of(MESSAGE)))
    with pytest.raises(Unusable):
        encounter_of(odd)


@pytest.mark.parametrize(
    ("fault", "condition"),
    [
        ("no covariance", Condition.MISSING),
        ("zero", Condition.ZERO),
        ("placeholder", Condition.PLACEHOLDER),
        ("slightly indefinite", Condition.REPAIRED),
        ("negative", Condition.INVALID),
        ("not in RTN", Condition.SOUND),
    ],
)
def test_each_covariance_has_its_own_condition_and_an_unusable_one_is_zero(fault, condition):
    odd = with_second(**ODD[fault])
    batch = geometries([odd, MESSAGE, odd.swapped()])
    sound = Condition.SOUND
    assert batch.conditions == [(sound, condition), (sound, sound), (condition, sound)]
    assert batch.encounter.secondary.covariance_rtn[0].any() == condition.usable
    assert batch.encounter.primary.covariance_rtn[2].any() == condition.usable


def test_mixed_frames_beyond_the_table_of_the_earths_orientation_are_left_out():
    mixed = with_second(state=replace(SECOND.state, frame="ITRF"))
    batch = geometries([replace(mixed, tca=datetime(2150, 1, 1, tzinfo=UTC)), mixed])
    assert batch.places == [1]
    assert batch.unusable[0].code == "mixed_frames"
