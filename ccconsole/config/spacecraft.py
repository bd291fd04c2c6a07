"""What the operator can set about planning. Each field is a configuration key, less its unit."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from datetime import date, datetime
from typing import Any, TypeVar

from ccconsole.config import quantities
from ccconsole.config.maneuver import AXES
from ccconsole.config.toml import Reader, TomlTable, list_of, switch, text, typed
from ccconsole.errors import UsageError
from ccconsole.formats.values import Vector


@dataclass(frozen=True, slots=True)
class Blackout:
    """A time in which the satellite must not burn."""

    start: datetime
    end: datetime
    reason: str = ""
    every_s: float | None = None  # it repeats at this interval, from `start` on


@dataclass(frozen=True, slots=True)
class StationKeepingBurn:
    """A burn that is planned anyway, such as for station keeping, and how far it could be changed."""

    epoch: datetime
    dv_m_s: Vector
    move_s: float = 3 * 3600.0
    resize: float = 0.5
    in_messages: bool | None = None  # None: in those that rest on the operator's ephemeris, or come after it


@dataclass(frozen=True, slots=True)
class Spacecraft:
    """What one satellite can fly, and the station that it keeps."""

    maneuverable: bool = True
    axes: str = AXES
    min_dv_m_s: float = 0.0
    max_dv_m_s: float | None = None
    command_lead_s: float = 1800.0  # the least time from a decision to a burn
    blackouts: tuple[Blackout, ...] = ()
    mass_kg: float | None = None
    thrust_n: float | None = None
    isp_s: float | None = None
    area_m2: float | None = None  # the mean cross-section, to the air and to the light
    drag_coefficient: float = 2.2
    reflectivity: float = 1.3  # the coefficient of radiation pressure
    box_along_track_m: float | None = None  # the control box, as half widths
    box_ground_track_m: float | None = None
    box_solar_time_s: float | None = None
    axis_offset_m: float | None = None  # the semi-major axis now, less that of the reference orbit
    regular_burns: tuple[StationKeepingBurn, ...] = ()
    contact: str | None = None  # how another operator reaches us


Fleet = Mapping[str, Spacecraft]


T = TypeVar("T")


def duration(value: Any) -> float:
    if not isinstance(value, str) or not value.strip()[-1:].isalpha():
        raise UsageError('expected a duration with its unit, in quotes, such as "6h" or "90min"')
    return quantities.duration_s(value)


def settings(kind: type[T], values: dict[str, Any]) -> T:
    """A duration's key has no unit, since its value has one; its field is in seconds."""
    names = {each.name for each in fields(kind)}  # type: ignore[arg-type]
    return kind(**{key if key in names else f"{key}_s": value for key, value in values.items()})


def _instant(value: Any) -> datetime:
    return quantities.instant(value.isoformat() if isinstance(value, date) else text(value))


def _dv(value: Any) -> Vector:
    if not any(dv_m_s := quantities.dv_m_s(",".join(list_of(typed(str))(value)))):
        raise UsageError("expected a dv that is not zero")
    return dv_m_s


def _above_zero(reader: Reader, or_zero: bool = False) -> Reader:
    def read(value: Any) -> Any:
        if (found := reader(value)) < 0 or not (found or or_zero):
            raise UsageError("expected 0 or more" if or_zero else "expected a value above zero")
        return found

    return read


_AMOUNT = _above_zero(typed(quantities.number))
_SPEED = typed(quantities.speed_m_s)
_BLACKOUT: dict[str, Reader] = {"start": _instant, "end": _instant, "reason": text, "every": _above_zero(duration)}
_REGULAR: dict[str, Reader] = {
    "epoch": _instant,
    "dv_m_s": _dv,
    "move": duration,
    "resize": typed(quantities.fraction),
    "in_messages": switch,
}
_PLAIN: dict[str, Reader] = {
    "maneuverable": switch,
    "axes": lambda value: quantities.axes("".join(list_of(text)(value))),
    "min_dv_m_s": _above_zero(_SPEED, or_zero=True),
    "max_dv_m_s": _above_zero(_SPEED),
    "command_lead": duration,
    **dict.fromkeys(("mass_kg", "thrust_n", "isp_s", "area_m2"), _AMOUNT),
    **dict.fromkeys(("drag_coefficient", "reflectivity"), _above_zero(typed(quantities.number), or_zero=True)),
    **dict.fromkeys(("box_along_track_m", "box_ground_track_m"), typed(quantities.distance_m)),
    "box_solar_time": _above_zero(duration),
    "axis_offset_m": typed(quantities.number),
    "contact": text,
}
SPACECRAFT: dict[str, Reader] = {**_PLAIN, "blackouts": list, "regular_burns": list}


def spacecraft(table: TomlTable, other_keys: Iterable[str]) -> Spacecraft:
    values = table.read({**dict.fromkeys([*other_keys, *SPACECRAFT]), **_PLAIN})
    values["blackouts"] = _entries(table, "blackouts", Blackout, _BLACKOUT)
    values["regular_burns"] = _entries(table, "regular_burns", StationKeepingBurn, _REGULAR)
    spacecraft = settings(Spacecraft, values)
    if spacecraft.max_dv_m_s is not None and spacecraft.min_dv_m_s > spacecraft.max_dv_m_s:
        raise table.error("min_dv_m_s", f"it is above max_dv_m_s ({spacecraft.max_dv_m_s:g})")
    for key in ("thrust_n", "isp_s", "area_m2"):
        if key in values and spacecraft.mass_kg is None:
            raise table.error(key, "it needs mass_kg as well")
    for number, window in enumerate(spacecraft.blackouts, 1):
        if window.end <= window.start:
            raise table.error("blackouts", f"window {number} does not end after it starts")
    return spacecraft


def _entries(table: TomlTable, key: str, kind: type[T], readers: dict[str, Reader]) -> tuple[T, ...]:
    """A list of tables, of whose keys the first two are needed."""
    written = next((each for each in table.content if each.lower() == key), key)
    first, second, *_ = readers
    found = []
    for content in list_of(lambda each: each)(table.content.get(written, [])):
        values = (
            TomlTable(table.path, table.text, (*table.name, written), content).read(readers)
            if isinstance(content, dict)
            else {}
        )
        if first not in values or second not in values:
            raise table.error(written, f"expected a list such as [{{ {first} = ..., {second} = ... }}]")
        found.append(settings(kind, values))
    return tuple(found)
