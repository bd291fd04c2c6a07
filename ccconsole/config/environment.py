"""The keys of ccconsole.toml for what surrounds a satellite: the forces, its partners, and sites on the ground."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ccconsole.config import quantities
from ccconsole.config.sites import SITE_RANGES, Site
from ccconsole.config.spacecraft import duration, settings
from ccconsole.config.toml import Reader, TomlTable, list_of, text, typed
from ccconsole.errors import UsageError
from ccconsole.formats.text import clean
from ccconsole.formats.values import object_id

TABLES = ("forces", "verification", "formations", "radars", "stations")
_LONGEST_SPAN_S = 14 * 86400.0


@dataclass(frozen=True, slots=True)
class ForceModel:
    gravity_file: Path | None = None
    gravity_degree: int = 21  # of the file
    f107: float = 150.0
    f107_mean: float = 150.0
    ap: float = 12.0


@dataclass(frozen=True, slots=True)
class VerificationSettings:
    span_s: float = 3 * 86400.0  # how long after TCA a burn is flown, screened and exported
    distance_m: float = 5000.0


@dataclass(frozen=True, slots=True)
class Formation:
    name: str
    satellites: tuple[str, ...]
    least_separation_m: float = 150.0


@dataclass(frozen=True, slots=True)
class Environment:
    forces: ForceModel = ForceModel()
    verification: VerificationSettings = VerificationSettings()
    formations: tuple[Formation, ...] = ()
    radars: tuple[Site, ...] = ()
    stations: tuple[Site, ...] = ()

    def formation_of(self, satellite_id: str) -> Formation | None:
        return next((each for each in self.formations if satellite_id in each.satellites), None)


def _within(least: float, most: float) -> Reader:
    def parse(written: str) -> float:
        if not least <= (value := quantities.number(written)) <= most:
            raise UsageError(f"expected {least:g} to {most:g}")
        return value

    return typed(parse)


def _degree(value: Any) -> int:
    if (degree := _within(2, 70)(value)) % 1:
        raise UsageError("expected a whole number")
    return int(degree)


def _span_s(value: Any) -> float:
    if not 3600 <= (span_s := duration(value)) <= _LONGEST_SPAN_S:
        raise UsageError("expected 1h to 14d")
    return span_s


_DISTANCE = typed(quantities.distance_m)
_FORCES: dict[str, Reader] = {
    "gravity_file": text,
    "gravity_degree": _degree,
    "f107": _within(50, 400),
    "f107_mean": _within(50, 300),
    "ap": _within(0, 400),
}
_SITE: dict[str, Reader] = {key: _within(*ends) for key, ends in SITE_RANGES.items()} | {"greatest_range_m": _DISTANCE}


def read(root: TomlTable) -> Environment:
    return Environment(
        _forces(root.child("forces")),
        settings(VerificationSettings, root.child("verification").read({"span": _span_s, "distance_m": _DISTANCE})),
        _formations(root.child("formations"), {object_id(key) for key in root.child("satellites").content}),
        _sites(root.child("radars"), least_elevation_deg=10.0),
        _sites(root.child("stations"), least_elevation_deg=5.0),
    )


def _forces(table: TomlTable) -> ForceModel:
    values = table.read(_FORCES)
    if "gravity_file" in values:
        values["gravity_file"] = table.path.parent / Path(values["gravity_file"]).expanduser()
    elif "gravity_degree" in values:
        raise table.error("gravity_degree", "it needs gravity_file as well; the built-in field has degree 4")
    return ForceModel(**values)


def _formations(parent: TomlTable, own_ids: set[str]) -> tuple[Formation, ...]:
    found: list[Formation] = []
    for name, table in parent.children().items():
        values = table.read({"satellites": list_of(typed(object_id), 2), "least_separation_m": _DISTANCE})
        if len(set(values.get("satellites", ()))) != 2:
            raise parent.error(name, "expected two catalogue numbers, as in satellites = [90001, 90004]")
        for each in values["satellites"]:
            if each not in own_ids:
                raise table.error("satellites", f"{each} is not one of yours; add [satellites.{each}]")
            if any(each in other.satellites for other in found):
                raise table.error("satellites", f"{each} is already in another formation")
        found.append(Formation(clean(name), **values))
    return tuple(found)


def _sites(parent: TomlTable, **defaults: float) -> tuple[Site, ...]:
    found = []
    for name, table in parent.children().items():
        values = table.read(_SITE)
        if not {"latitude_deg", "longitude_deg"} <= values.keys():
            raise parent.error(name, "a site needs latitude_deg and longitude_deg")
        found.append(Site(clean(name), **defaults | values))
    return tuple(found)
