"""The operator's standing rules: thresholds, radii and quality limits. Each field is a configuration key."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum


class Level(IntEnum):
    GREEN = 0
    UNKNOWN = 1
    AMBER = 2
    RED = 3

    @property
    def word(self) -> str:
        return self.name.lower()


@dataclass(frozen=True, slots=True)
class Thresholds:
    red: float = 1e-4
    amber: float = 1e-5
    count_max_pc: bool = True
    red_miss_m: float = 0.0
    amber_miss_m: float = 0.0
    red_radial_m: float = 0.0
    amber_radial_m: float = 0.0
    avoidance_box: Level = Level.GREEN  # the least level of a miss inside the box

    def level(self, pc: float) -> Level:
        return Level.RED if pc >= self.red else Level.AMBER if pc >= self.amber else Level.GREEN

    def stricter(self, other: "Thresholds") -> "Thresholds":
        return Thresholds(
            red=min(self.red, other.red),
            amber=min(self.amber, other.amber),
            count_max_pc=self.count_max_pc or other.count_max_pc,
            red_miss_m=max(self.red_miss_m, other.red_miss_m),
            amber_miss_m=max(self.amber_miss_m, other.amber_miss_m),
            red_radial_m=max(self.red_radial_m, other.red_radial_m),
            amber_radial_m=max(self.amber_radial_m, other.amber_radial_m),
            avoidance_box=max(self.avoidance_box, other.avoidance_box),
        )


@dataclass(frozen=True, slots=True)
class QualityLimits:
    """Where a data-quality flag is raised. The defaults are NASA CARA's practice, or follow Babiker."""

    position_sigma_m: float = 1700.0
    residuals_accepted_percent: float = 80.0
    rms_payload: float = 1.5
    rms_rocket_body: float = 2.0
    rms_debris: float = 5.0
    span_ratio: float = 2.0
    shortest_span_days: tuple[float, ...] = (14, 3.5, 1.5, 1.5, 1.5, 1.5, 1.25, 1.25, 1.25, 1.25, 1.25)
    longest_span_days: tuple[float, ...] = (18, 17, 15, 14, 12, 11, 10, 8, 8, 7, 7)
    tracking_age_days: tuple[float, ...] = (10, 10, 5, 5, 5, 5, 5, 5, 3, 3, 3)
    observations: float = 10.0
    observations_used_percent: float = 50.0
    update_sigmas: float = 3.0
    reported_ratio: float = 1.5
    box_sigmas: float = 3.0
    box_margin_m: float = 50.0


@dataclass(frozen=True, slots=True)
class KnownObject:
    """An object that the configuration names: one of the operator's satellites, or another whose size is known."""

    own: bool = False
    name: str | None = None
    designator: str | None = None  # what its ephemerides give as OBJECT_ID
    radius_m: float | None = None
    radius_front_m: float | None = None
    radius_side_m: float | None = None
    thresholds: Thresholds = Thresholds()


@dataclass(frozen=True)
class Policy:
    thresholds: Thresholds = field(default_factory=Thresholds)
    limits: QualityLimits = field(default_factory=QualityLimits)
    objects: Mapping[str, KnownObject] = field(default_factory=dict)

    def known(self, object_id: str) -> KnownObject:
        return self.objects.get(object_id, _STRANGER)

    def primary_of(self, first_id: str, second_id: str) -> str:
        """The operator's own satellite, else the first."""
        return second_id if self.known(second_id).own and not self.known(first_id).own else first_id

    def thresholds_for(self, first_id: str, second_id: str) -> Thresholds:
        """The own satellite's thresholds; between two own satellites, the stricter of each."""
        own = [known.thresholds for known in map(self.known, (first_id, second_id)) if known.own]
        return own[0].stricter(own[-1]) if own else self.thresholds


_STRANGER = KnownObject()
