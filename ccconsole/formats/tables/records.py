"""The rows of the reference tables, and what they say about one message."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple, Protocol

SIZE_TABLE = "NASA's table"
SATCAT = "the SATCAT"


class SizeRow(NamedTuple):
    """A row of NASA's table of radii and masses."""

    id: str
    radius_m: float | None
    radius_sigma_m: float | None
    mass_kg: float | None


class SatcatRow(NamedTuple):
    id: str
    kind: str | None  # PAYLOAD, ROCKET BODY or DEBRIS
    radar_size: str | None  # SMALL, MEDIUM or LARGE
    radar_area_m2: float | None


class WeatherDay(NamedTuple):
    day: int  # since 1970-01-01
    is_forecast: bool
    f107: float  # as observed at the Earth
    f107_mean: float  # over 81 days, centred
    ap: float | None  # monthly forecasts have none
    storm_kp: float | None = None  # the day's greatest Kp, if it is that of a storm
    storm_start_s: float | None = None
    storm_end_s: float | None = None


TableRow = SizeRow | SatcatRow | WeatherDay


@dataclass(frozen=True, slots=True)
class ListedObject:
    """What both tables of objects say about one. The fields are those of `SizeRow` and `SatcatRow`."""

    radius_m: float | None = None
    radius_sigma_m: float | None = None
    mass_kg: float | None = None
    kind: str | None = None
    radar_size: str | None = None
    radar_area_m2: float | None = None


@dataclass(frozen=True, slots=True)
class Storm:
    start_s: float
    kp: float
    is_forecast: bool


@dataclass(frozen=True, slots=True)
class TableFacts:
    """All that the tables say about one message. Its cached assessment is valid for as long as this is unchanged."""

    primary: ListedObject | None = None
    secondary: ListedObject | None = None
    storm: Storm | None = None  # the strongest between the message's creation and its TCA


NO_FACTS = TableFacts()


class ReferenceTables(Protocol):
    def facts(self, primary_id: str, secondary_id: str, created: datetime, tca: datetime) -> TableFacts: ...

    def weather(self, first_day: int, last_day: int) -> list[WeatherDay]: ...


class NoTables:
    def facts(self, primary_id: str, secondary_id: str, created: datetime, tca: datetime) -> TableFacts:
        return NO_FACTS

    def weather(self, first_day: int, last_day: int) -> list[WeatherDay]:
        return []
