"""A place on the ground. It needs no numpy, so that the configuration can name one and the console still start fast."""

from dataclasses import dataclass

SITE_RANGES = {
    "latitude_deg": (-90, 90),
    "longitude_deg": (-180, 360),
    "altitude_m": (-500, 20_000),
    "least_elevation_deg": (-10, 90),
}


@dataclass(frozen=True)
class Site:
    """Geodetic, on WGS 84. Elevations are geometric, with no refraction."""

    name: str
    latitude_deg: float
    longitude_deg: float  # east
    altitude_m: float = 0.0
    least_elevation_deg: float = 0.0
    greatest_range_m: float | None = None

    def __post_init__(self) -> None:
        for key, (least, most) in SITE_RANGES.items():
            if not least <= (value := getattr(self, key)) <= most:
                what = key.rpartition("_")[0].replace("_", " ")
                raise ValueError(f"the {what} of {self.name} is {value:g}; expected {least} to {most}")
        if self.greatest_range_m is not None and not self.greatest_range_m > 0:
            raise ValueError(f"the greatest range of {self.name} must be above 0")
