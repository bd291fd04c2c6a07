"""The [radars] and [stations] tables: sites on the ground."""

from dataclasses import dataclass

from ccconsole.config.keys import key, read_table
from ccconsole.config.toml import TomlTable, distance, within
from ccconsole.formats.text import clean

RADAR_ELEVATION_DEG = 10.0
STATION_ELEVATION_DEG = 5.0


@dataclass(frozen=True)
class Site:
    """Geodetic, on WGS 84. Elevations are geometric, with no refraction."""

    name: str
    latitude_deg: float = key(within(-90, 90), required=True, example="50.6")
    longitude_deg: float = key(within(-180, 360), required=True, example="7.1")  # east
    altitude_m: float = key(within(-500, 20_000), 0, example="290")
    least_elevation_deg: float = key(within(-10, 90), 0, example="10")
    greatest_range_m: float | None = key(distance, example='"2000km"')


def read_sites(parent: TomlTable, least_elevation_deg: float) -> tuple[Site, ...]:
    """`least_elevation_deg` is for the sites that give none."""
    return tuple(
        read_table(table, Site, name=clean(name), least_elevation_deg=least_elevation_deg)
        for name, table in parent.children().items()
    )
