"""The results for one message. Plain values only, so that the store can cache it and the console start fast."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum

from ccconsole.assessment.flags import Flag, FlagCode, Margin, Weight, weighed, weight_of
from ccconsole.assessment.source import Source
from ccconsole.config.policy import Level
from ccconsole.formats.tables.records import NO_FACTS, TableFacts
from ccconsole.formats.values import Vector


class Method(StrEnum):
    """A method for Pc: the one that the operator asks for, or the one that gave a result."""

    AUTO = "auto"
    TWO_D = "2d"
    THREE_D = "curvilinear"
    MONTE_CARLO = "monte-carlo"
    BOUND = "frisbee-bound"
    REPORTED = "reported"


CHOOSABLE = ("auto", "2d", "curvilinear", "monte-carlo")


@dataclass(frozen=True, slots=True)
class Choices:
    """What the operator chose for one event or one command."""

    primary_id: str | None = None
    hbr_m: float | None = None
    method: Method = Method.AUTO
    span_s: float | None = None  # how far either side of TCA a collision counts
    sigmas_m: tuple[Vector | None, Vector | None] = (None, None)  # a what-if, for the primary and the secondary


@dataclass(frozen=True, slots=True)
class AssessedObject:
    id: str
    name: str
    sigmas_m: Vector | None  # in its own RTN frame
    kind: str | None = None  # as the message states it, else as the SATCAT does
    ephemeris_name: str | None = None  # None where its state rests on tracking
    observed: tuple[datetime, datetime] | None = None  # the interval that contains its last observation
    state: tuple[float, ...] | None = None  # position and velocity at TCA, in GCRF


@dataclass(frozen=True, slots=True)
class BPlane:
    """The B-plane, in metres from the primary: x is horizontal, y the projected radial direction."""

    miss_m: tuple[float, float]
    covariance_m2: tuple[float, float, float] | None  # xx, xy, yy; of the known object alone under a bound
    along_track_sigma_m: tuple[float, float]

    def sigmas_to(self, point_m: tuple[float, float]) -> float | None:
        """The Mahalanobis distance from the predicted miss to a point."""
        if self.covariance_m2 is None:
            return None
        xx, xy, yy = self.covariance_m2
        x = point_m[0] - self.miss_m[0]
        y = point_m[1] - self.miss_m[1]
        determinant = xx * yy - xy * xy
        return (max(yy * x * x - 2 * xy * x * y + xx * y * y, 0.0) / determinant) ** 0.5 if determinant > 0 else None


@dataclass(frozen=True, slots=True)
class Radius:
    """The pair's hard-body radius."""

    metres: float
    source: str  # where it comes from, for the operator to read
    guessed: bool = False
    parts_m: tuple[float, float] | None = None  # each object's share, where it is known


@dataclass(frozen=True, slots=True)
class Correlation:
    """The effect of the density error that both objects share."""

    pc: float
    pc_independent: float  # with the two objects' errors taken as independent, as originators take them
    area_ratio: float  # of the ellipse of the miss's uncertainty, with the correlation over without it


@dataclass(frozen=True, slots=True)
class Consequence:
    """What a collision would leave. It sets no level."""

    catastrophic: bool
    fragments: int
    masses_kg: tuple[float, float]
    mass_sources: tuple[str, str]  # for the operator to read


@dataclass(frozen=True, slots=True)
class Assessment:
    message_id: str | None
    source: Source
    created: datetime
    tca: datetime
    primary: AssessedObject
    secondary: AssessedObject
    hbr: Radius
    tracking_key: str | None  # equal in two messages that rest on the same tracking
    level: Level = Level.UNKNOWN
    raised_by: str | None = None  # why the level is above what `pc` alone gives
    firm: bool = False  # the level rests on a full Pc or on a rule, not on a bound or on missing data
    miss_m: float | None = None
    rtn_m: Vector | None = None
    speed_m_s: float | None = None
    approach_angle_deg: float | None = None
    plane: BPlane | None = None
    pc: float | None = None
    pc_method: Method | None = None
    pc_interval: tuple[float, float] | None = None  # 95 %, of Monte Carlo
    pc_2d: float | None = None
    pc_max: float | None = None
    pc_counted: float | None = None  # the highest probability that counts toward the level
    pc_reported: float | None = None
    reported_remark: str | None = None  # how the reported Pc relates to ours
    reported_explained: bool = True
    implied_hbr_m: float | None = None  # the radius at which we would get the reported Pc
    diluted: bool | None = None
    flags: tuple[Flag, ...] = ()
    margin: Margin = Margin.NONE
    correlation: Correlation | None = None
    consequence: Consequence | None = None
    table_facts: TableFacts = NO_FACTS

    @property
    def is_clear(self) -> bool:
        return self.margin is Margin.CLEAR

    def weight_of(self, code: FlagCode) -> Weight:
        return weight_of(code, self.margin, self.source.is_screening)

    def weighed(self, flags: Iterable[Flag]) -> tuple[Flag, ...]:
        """With the weights that they have on this assessment."""
        return weighed(flags, self.margin, self.source.is_screening)

    @property
    def severity(self) -> tuple[Level, float]:
        return self.level, self.pc_counted or 0.0

    def redated(self, arrival: datetime) -> "Assessment":
        """For a message whose creation date lay in the future when it arrived."""
        return replace(self, created=arrival, source=self.source.postdated_to(self.created))
