"""Earth orientation, from the IERS table that the astropy-iers-data package ships."""

import math
from datetime import datetime
from functools import lru_cache

from astropy_iers_data import IERS_A_FILE

from ccconsole.astro.frames import EarthOrientation

_UNIX_EPOCH_MJD = 40587
_ARCSECOND_RAD = math.pi / 648000


def earth_orientation(epoch: datetime) -> EarthOrientation | None:
    """Interpolated between days. None before 1973 and after the table's year of predictions."""
    day, fraction = divmod(epoch.timestamp() / 86400 + _UNIX_EPOCH_MJD, 1)
    today = _row(int(day))
    tomorrow = _row(int(day) + 1)
    if today is None or tomorrow is None:
        return None
    change = [after - before for before, after in zip(today, tomorrow, strict=True)]
    change[0] -= round(change[0])  # a leap second is a step at midnight, not a drift through the day
    return EarthOrientation(*(value + fraction * step for value, step in zip(today, change, strict=True)))


@lru_cache(maxsize=1024)
def _row(mjd: int) -> EarthOrientation | None:
    """finals2000A has one line of fixed width for each day."""
    with open(IERS_A_FILE, "rb") as file:
        first = file.readline()
        index = mjd - int(float(first[7:15]))
        file.seek(max(index, 0) * len(first))
        line = file.readline()
    if not line[58:68].strip() or int(float(line[7:15])) != mjd:
        return None
    return EarthOrientation(
        float(line[58:68]), float(line[18:27]) * _ARCSECOND_RAD, float(line[37:46]) * _ARCSECOND_RAD
    )
