import math
from datetime import UTC, datetime

import pytest

from ccconsole.formats.orientation import earth_orientation

ARCSECOND_RAD = math.pi / 648000


def test_the_orientation_matches_the_iers_values_for_6_april_2004():
    """IERS Bulletin B. The table is read from Bulletin A's columns, which differ by up to 0.3 mas and 0.02 ms."""
    ut1_s, x_rad, y_rad = earth_orientation(datetime(2004, 4, 6, tzinfo=UTC))
    assert ut1_s == pytest.approx(-0.439962, abs=5e-5)
    assert (x_rad / ARCSECOND_RAD, y_rad / ARCSECOND_RAD) == pytest.approx((-0.140720, 0.333270), abs=5e-4)


def test_a_leap_second_is_a_step_at_midnight():
    """IERS Bulletin B gives UT1-UTC as -0.40776 s on 2016-12-31 and +0.59130 s on 2017-01-01."""
    before, after = datetime(2016, 12, 31, 23, 59, 59, tzinfo=UTC), datetime(2017, 1, 1, tzinfo=UTC)
    assert [earth_orientation(each)[0] for each in (before, after)] == pytest.approx([-0.40870, 0.59130], abs=5e-5)


@pytest.mark.parametrize("year", [1965, 2150])
def test_a_date_outside_the_table_has_no_orientation(year):
    assert earth_orientation(datetime(year, 6, 1, tzinfo=UTC)) is None
