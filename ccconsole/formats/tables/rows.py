"""The meaning of one row of each reference table. A FormatError says why a row cannot be used."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from ccconsole.formats import values
from ccconsole.formats.cdm.read import LARGEST_RADIUS_M, radar_size
from ccconsole.formats.syntax.fields import FieldSection
from ccconsole.formats.tables.records import SatcatRow, SizeRow, TableRow, WeatherDay

_DAY_S = 86400
_KINDS = {
    **dict.fromkeys(("PAY", "PAYLOAD"), "PAYLOAD"),
    **dict.fromkeys(("R/B", "ROCKET BODY", "ROCKET_BODY"), "ROCKET BODY"),
    **dict.fromkeys(("DEB", "DEBRIS"), "DEBRIS"),
    **dict.fromkeys(("UNK", "UNKNOWN", "TBA", "OTHER", ""), None),
}
_KP_KEYS = tuple(f"KP{number}" for number in range(1, 9))  # one for each 3 h, times 10
_STORM_KP = 4.6  # 5-, written 47, is where NOAA's scale of storms begins
_FORECASTS = {"OBS": False, "INT": False, "PRD": True, "PRM": True}
_OF_ORBITS = frozenset({"MEAN_MOTION", "EPOCH", "TLE_LINE1", "TCA"})  # element sets have the SATCAT's columns too


def _size_row(row: FieldSection) -> SizeRow:
    """NASA gives one default mass to objects of which it knows nothing."""
    number = _catalogue_number(row, "OBJECTID")
    radius_m = _optional(row, "HBR", values.METRES, LARGEST_RADIUS_M) or None
    sigma_m = _optional(row, "HBRSIGMA", values.METRES, LARGEST_RADIUS_M)
    mass_kg = _optional(row, "MASS", values.KILOGRAMS, 1e8)
    return SizeRow(number, radius_m, sigma_m, None if row.word("MASSSOURCE") == "DEFAULT" else mass_kg)


def _satcat_row(row: FieldSection) -> SatcatRow:
    number = _catalogue_number(row, "NORAD_CAT_ID")
    word = row.word("OBJECT_TYPE")
    if word not in _KINDS:
        raise row.error(row.require("OBJECT_TYPE"), "expected a type such as PAY, R/B, DEB or UNK")
    area_key = "RCS" if row.gives("RCS") else "RCSVALUE"
    area_m2 = _optional(row, area_key, values.SQUARE_METRES, LARGEST_RADIUS_M**2) or None
    return SatcatRow(number, _KINDS[word], radar_size(row, area_key if area_m2 else "RCS_SIZE"), area_m2)


def _weather_day(row: FieldSection) -> WeatherDay:
    date = row.require("DATE")
    try:
        day = int(values.instant(date.value if ":" in date.value else f"{date.value} 00:00").timestamp() // _DAY_S)
    except ValueError as error:
        raise row.error(date, str(error)) from None
    kind = row.word("F10_7_DATA_TYPE") or "PRD"  # so that any later file can replace it
    if kind not in _FORECASTS:
        raise row.error(row.require("F10_7_DATA_TYPE"), f"expected {', '.join(_FORECASTS)}")
    weather = WeatherDay(
        day,
        _FORECASTS[kind],
        _flux(row, "F10_7_OBS"),
        _flux(row, "F10_7_OBS_CENTER81"),
        _optional(row, "AP_AVG", values.PLAIN, 400),
    )
    kps = [(_optional(row, key, values.PLAIN, 90) or 0.0) / 10 for key in _KP_KEYS]
    stormy = [place for place, kp in enumerate(kps) if kp >= _STORM_KP]
    if not stormy:
        return weather
    return weather._replace(
        storm_kp=max(kps),
        storm_start_s=(day + stormy[0] / 8) * _DAY_S,
        storm_end_s=(day + (stormy[-1] + 1) / 8) * _DAY_S,
    )


def _flux(row: FieldSection, key: str) -> float:
    flux = row.number(key, values.PLAIN)
    if not 30 <= flux <= 2000:
        raise row.error(row.require(key), "expected a solar flux from 30 to 2000")
    return flux


def _catalogue_number(row: FieldSection, key: str) -> str:
    number = row.identity(key)
    if not number.isdecimal():
        raise row.error(row.require(key), "expected a catalogue number")
    return number


def _optional(row: FieldSection, key: str, units: values.Units, most: float) -> float | None:
    return row.magnitude(key, units, most) if row.gives(key) else None


class TableLayout(NamedTuple):
    required: frozenset[str]  # the columns by which it is detected
    others: tuple[str, ...]  # the other columns that are read
    build: Callable[[FieldSection], TableRow]

    def reads(self, key: str) -> bool:
        return key in self.required or key in self.others


SATCAT_LAYOUT = TableLayout(frozenset({"NORAD_CAT_ID", "OBJECT_TYPE"}), ("RCS", "RCSVALUE", "RCS_SIZE"), _satcat_row)
_LAYOUTS = (
    TableLayout(frozenset({"OBJECTID", "HBR"}), ("HBRSIGMA", "MASS", "MASSSOURCE"), _size_row),
    SATCAT_LAYOUT,
    TableLayout(
        frozenset({"DATE", "AP_AVG", "F10_7_OBS"}), ("F10_7_OBS_CENTER81", "F10_7_DATA_TYPE", *_KP_KEYS), _weather_day
    ),
)


def layout_of(keys: Collection[str]) -> TableLayout | None:
    if not _OF_ORBITS.isdisjoint(keys):
        return None
    return next((layout for layout in _LAYOUTS if layout.required.issubset(keys)), None)
