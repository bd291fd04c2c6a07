"""Which thresholds judge a pair of objects, and which of the two is the primary."""

import math

import pytest

from ccconsole.config.policy import KnownObject, Level, Policy, Thresholds

LAX = Thresholds(red=1e-3, amber=1e-4, count_max_pc=False)
STRICT = Thresholds(
    red=1e-6,
    amber=1e-7,
    red_miss_m=100.0,
    amber_miss_m=200.0,
    red_radial_m=10.0,
    amber_radial_m=20.0,
    avoidance_box=Level.AMBER,
)
POLICY = Policy(
    objects={
        "lax": KnownObject(own=True, thresholds=LAX),
        "strict": KnownObject(own=True, thresholds=STRICT),
        "other": KnownObject(radius_m=2.0, thresholds=STRICT),
    }
)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("lax", "strict", STRICT),
        ("lax", "debris", LAX),
        ("lax", "other", LAX),
        ("strict", "debris", STRICT),
        ("other", "debris", Thresholds()),
    ],
)
def test_an_own_satellite_has_its_thresholds_and_two_have_the_stricter(first, second, expected):
    assert POLICY.thresholds_for(first, second) == expected
    assert POLICY.thresholds_for(second, first) == expected


def test_the_stricter_is_chosen_for_each_threshold_alone():
    one = Thresholds(red=1e-5, amber=1e-5, red_miss_m=50.0)
    other = Thresholds(red=1e-3, amber=1e-6, amber_miss_m=80.0)
    assert one.stricter(other) == Thresholds(red=1e-5, amber=1e-6, red_miss_m=50.0, amber_miss_m=80.0)


@pytest.mark.parametrize(
    ("first", "second", "primary"),
    [("debris", "lax", "lax"), ("lax", "debris", "lax"), ("lax", "strict", "lax"), ("debris", "other", "debris")],
)
def test_the_primary_is_the_own_satellite_or_else_the_first(first, second, primary):
    assert POLICY.primary_of(first, second) == primary


def test_a_pc_exactly_at_a_threshold_has_that_level():
    pcs = [0.0, math.nextafter(1e-5, 0), 1e-5, math.nextafter(1e-4, 0), 1e-4, 1.0]
    assert [Thresholds().level(pc).word for pc in pcs] == ["green", "green", "amber", "amber", "red", "red"]


def test_unknown_is_more_severe_than_green_and_less_than_amber():
    assert [level.word for level in sorted(Level)] == ["green", "unknown", "amber", "red"]
