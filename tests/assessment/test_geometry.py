"""A batch gives each message the geometry that it has alone, and leaves out every one that needs a closer look."""

import random
from dataclasses import astuple, replace
from datetime import UTC, datetime

import numpy as np
import pytest

from ccconsole.assessment.geometry import geometries, geometry
from ccconsole.demo.scenario import routine
from ccconsole.formats.cdm.message import Covariance
from ccconsole.formats.read import read_file
from tests.formats.samples import MESSAGE, POSITION, TCA
from tests.reference import DATA, needs_data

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


def taken(messages):
    found = geometries(messages)
    for place, each in found.items():
        alone = geometry(messages[place])
        assert each.conditions == alone.conditions
        np.testing.assert_equal(astuple(each.encounter), astuple(alone.encounter))
    return list(found)


def test_everyday_messages_in_every_frame():
    dice = random.Random(1)
    messages = [routine(number, TCA, dice).message() for number in range(20)]
    messages += [with_second(state=replace(SECOND.state, frame=frame)) for frame in ("GCRF", "TEME", "ITRF")]
    messages.append(with_second(covariance=Covariance("RTN", POSITION)))
    assert taken(messages) == list(range(len(messages)))


@pytest.mark.parametrize("fault", ODD)
def test_an_odd_message_is_left_out_whichever_object_is_at_fault(fault):
    odd = with_second(**ODD[fault])
    assert taken([odd, MESSAGE, odd.swapped(), MESSAGE]) == [1, 3]
    assert taken([odd]) == []


def test_mixed_frames_beyond_the_table_of_the_earths_orientation_are_left_out():
    mixed = with_second(state=replace(SECOND.state, frame="ITRF"))
    assert taken([replace(mixed, tca=datetime(2150, 1, 1, tzinfo=UTC)), mixed]) == [1]


@needs_data
def test_real_messages():
    messages = [each for path in sorted((DATA / "cdm").glob("*/*")) for each in read_file(path)[1].messages]
    assert len(taken(messages)) > len(messages) / 2
