"""What each of the operator's satellites can do, and which of them fly in formation."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from ccconsole.config import quantities
from ccconsole.config.keys import key, read_table, table_list
from ccconsole.config.maneuver import AXES, parse_axes
from ccconsole.config.toml import (
    TomlTable,
    above_zero,
    at_least,
    distance,
    duration,
    fraction,
    instant,
    list_of,
    number,
    speed,
    switch,
    text,
    typed,
)
from ccconsole.errors import UsageError
from ccconsole.formats.text import clean
from ccconsole.formats.values import Vector, object_id


def _dv(value: Any) -> Vector:
    dv_m_s = quantities.dv_m_s(",".join(list_of(typed(str))(value)))
    if not any(dv_m_s):
        raise UsageError("expected a delta-v that is not zero")
    return dv_m_s


def _axes(value: Any) -> str:
    return parse_axes("".join(list_of(text)(value)))


@dataclass(frozen=True, slots=True)
class Blackout:
    """A time in which the satellite must not burn."""

    start: datetime = key(instant, required=True)
    end: datetime = key(instant, required=True)
    reason: str | None = key(text)
    every_s: float | None = key(above_zero(duration), name="every")  # it repeats at this interval, from `start` on


@dataclass(frozen=True, slots=True)
class StationKeepingBurn:
    """A burn that is planned anyway, and how far it could be changed."""

    epoch: datetime = key(instant, required=True)
    dv_m_s: Vector = key(_dv, required=True)
    move_s: float = key(duration, "3h", name="move")
    resize: float = key(fraction, 0.5)
    in_messages: bool | None = key(switch)  # None: it is worked out for each message


@dataclass(frozen=True, slots=True)
class Spacecraft:
    """The burns that one satellite can make, and the station that it keeps."""

    maneuverable: bool = key(switch, True, "The burns that it can make.")
    axes: str = key(_axes, AXES)
    min_dv_m_s: float = key(at_least(0, speed), 0, example="0.002")
    max_dv_m_s: float | None = key(above_zero(speed), example="0.5")
    command_lead_s: float = key(duration, "30min", "The least time from a decision to a burn.", name="command_lead")
    blackouts: tuple[Blackout, ...] = table_list(
        Blackout,
        "Times in which it must not burn.",
        '[{ start = 2026-03-13T09:00:00Z, end = 2026-03-13T09:40:00Z, every = "1d", reason = "imaging" }]',
    )
    mass_kg: float | None = key(above_zero(), help="These give a burn's length and propellant.", example="750")
    thrust_n: float | None = key(above_zero(), example="4")
    isp_s: float | None = key(above_zero(), example="220")
    max_firing_s: float | None = key(
        at_least(1, duration),
        help="The longest firing, and the least rest after one. A longer burn is made as several firings.",
        example='"20min"',
        name="max_firing",
    )
    min_rest_s: float | None = key(at_least(1, duration), example='"15min"', name="min_rest")
    thrust_in_eclipse: bool = key(switch, True, "Whether it can thrust in the Earth's shadow.")
    area_m2: float | None = key(
        above_zero(), help="For drag and sunlight. Without an area, it is 0.01 m2 for each kg.", example="6.5"
    )
    drag_coefficient: float = key(at_least(0), 2.2)
    reflectivity: float = key(at_least(0), 1.3)
    high_drag_area_m2: float | None = key(
        above_zero(),
        help="Without thrust_n: its area in each attitude. area_m2 is that of the usual one; by default, low drag.",
        example="20",
    )
    low_drag_area_m2: float | None = key(above_zero(), example="5")
    density_error: float = key(fraction, 0.2, "The error of the density forecast, at 1 sigma.")
    box_along_track_m: float | None = key(distance, help="Its control box, as half widths.", example="20000")
    box_ground_track_m: float | None = key(distance, example="1000")
    box_solar_time_s: float | None = key(above_zero(duration), example='"5min"', name="box_solar_time")
    axis_offset_m: float | None = key(number, help="Its semi-major axis, less the reference orbit's.", example="-15")
    regular_burns: tuple[StationKeepingBurn, ...] = table_list(
        StationKeepingBurn,
        "Station-keeping burns, and how far each could be moved and resized.",
        '[{ epoch = 2026-03-13T12:00:00Z, dv_m_s = 0.02, move = "3h", resize = 0.5 }]',
    )
    trust_ephemeris: bool = key(
        switch, False, "For one that thrusts all the time: a message on its operational ephemeris sets the level."
    )
    contact: str | None = key(text, help="For the note to another operator.", example='"flight dynamics, on call"')

    @property
    def maneuvers_by_drag(self) -> bool:
        return self.thrust_n is None and bool(self.high_drag_area_m2 or self.low_drag_area_m2)

    def burn_error(self, of_thrusters: float) -> float:
        """Of a burn's delta-v, at 3 sigma."""
        return 3 * self.density_error if self.maneuvers_by_drag else of_thrusters


Fleet = Mapping[str, Spacecraft]


def read_fleet(parent: TomlTable, others: Iterable[str]) -> Fleet:
    """`others` are the keys of a satellite's table that are read elsewhere."""
    return {object_id(name): _spacecraft(table, others) for name, table in parent.children().items()}


def _spacecraft(table: TomlTable, others: Iterable[str]) -> Spacecraft:
    spacecraft = read_table(table, Spacecraft, others)
    if spacecraft.max_dv_m_s is not None and spacecraft.min_dv_m_s > spacecraft.max_dv_m_s:
        raise table.error("min_dv_m_s", f"it is above max_dv_m_s ({spacecraft.max_dv_m_s:g})")
    for name in ("thrust_n", "isp_s", "area_m2", "high_drag_area_m2", "low_drag_area_m2"):
        if getattr(spacecraft, name) is not None and spacecraft.mass_kg is None:
            raise table.error(name, "it needs mass_kg as well")
    if spacecraft.max_firing_s and spacecraft.thrust_n is None:
        raise table.error("max_firing", "it needs mass_kg and thrust_n as well, which give a burn's length")
    if spacecraft.max_firing_s and spacecraft.min_rest_s is None:
        raise table.error("max_firing", "it needs min_rest as well: how long the thruster rests between firings")
    for place, window in enumerate(spacecraft.blackouts, 1):
        if window.end <= window.start:
            raise table.error("blackouts", f"window {place} does not end after it starts")
    return _with_attitudes(table, spacecraft) if spacecraft.maneuvers_by_drag else spacecraft


def _with_attitudes(table: TomlTable, spacecraft: Spacecraft) -> Spacecraft:
    """With all three areas, no propellant, and the one axis along which drag acts."""
    name = "high_drag_area_m2" if spacecraft.high_drag_area_m2 else "low_drag_area_m2"
    if not spacecraft.maneuverable or not spacecraft.drag_coefficient:
        raise table.error(name, "it is of no use with maneuverable = false, or with a drag_coefficient of 0")
    usual_m2 = spacecraft.area_m2 or spacecraft.low_drag_area_m2
    if usual_m2 is None:
        raise table.error(name, "it needs low_drag_area_m2 or area_m2 as well")
    high_m2 = spacecraft.high_drag_area_m2 or usual_m2
    low_m2 = spacecraft.low_drag_area_m2 or usual_m2
    if not low_m2 <= usual_m2 <= high_m2 or low_m2 == high_m2:
        raise table.error(
            name,
            f"the areas are {low_m2:g} for low drag, {usual_m2:g} as usual and {high_m2:g} for high drag; "
            "expected them in that order, and not all the same",
        )
    return replace(
        spacecraft, axes="V", isp_s=None, area_m2=usual_m2, high_drag_area_m2=high_m2, low_drag_area_m2=low_m2
    )


@dataclass(frozen=True, slots=True)
class Formation:
    name: str
    satellites: tuple[str, ...] = key(list_of(typed(object_id), 2), required=True, example="[90001, 90002]")
    least_separation_m: float = key(distance, 150)


def read_formations(parent: TomlTable, fleet: Fleet) -> tuple[Formation, ...]:
    formations: list[Formation] = []
    for name, table in parent.children().items():
        formation = read_table(table, Formation, name=clean(name))
        if len(set(formation.satellites)) != 2:
            raise table.own_error("expected two catalogue numbers, as in satellites = [90001, 90004]")
        for satellite in formation.satellites:
            if satellite not in fleet:
                raise table.error("satellites", f"{satellite} is not one of yours; add [satellites.{satellite}]")
            if any(satellite in other.satellites for other in formations):
                raise table.error("satellites", f"{satellite} is already in another formation")
        formations.append(formation)
    return tuple(formations)
