"""The rules by which a message is assessed: [thresholds], [quality], and what is known of each object."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum

from ccconsole.config import quantities
from ccconsole.config.keys import given_values, key, keys_of, read_table
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.config.toml import TomlTable, at_least, list_of, one_of, probability, switch, text, typed
from ccconsole.formats.tables.records import NoTables, ReferenceTables
from ccconsole.formats.values import object_id

_amount = at_least(0)
_by_drag_class = list_of(_amount, 11)
_radius = typed(quantities.radius_m)

_NOT_A_NUMBER = (
    "this is no catalogue number, so no message would match it; put the number here and the name in name. "
    "If it really is the messages' OBJECT_DESIGNATOR, repeat it as designator"
)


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
    red: float = key(probability, 1e-4)
    amber: float = key(probability, 1e-5)
    count_max_pc: bool | None = key(
        switch,
        help="Judge a diluted or assumed covariance by the maximum Pc: always, never or, with no value, in all but "
        "screening results, which it makes amber at most.",
        example="true",
    )
    count_correlated_pc: bool = key(
        switch,
        False,
        "Let the Pc with density-error correlation replace the usual one. Otherwise it can only raise a level.",
    )
    red_miss_m: float = key(_amount, 0, "Rules on geometry raise a level and never lower it. 0 is off.")
    amber_miss_m: float = key(_amount, 0)
    red_radial_m: float = key(_amount, 0)
    amber_radial_m: float = key(_amount, 0)
    avoidance_box: Level = key(
        one_of({"off": Level.GREEN, "amber": Level.AMBER, "red": Level.RED}),
        "off",
        'The least level of a miss inside the avoidance box: "off", "amber" or "red".',
    )

    def counts_max_pc(self, from_element_sets: bool) -> bool:
        """Whether the maximum Pc of a diluted or assumed covariance counts as a Pc."""
        return not from_element_sets if self.count_max_pc is None else self.count_max_pc

    def level(self, pc: float) -> Level:
        if pc >= self.red:
            return Level.RED
        return Level.AMBER if pc >= self.amber else Level.GREEN

    def stricter(self, other: "Thresholds") -> "Thresholds":
        return Thresholds(
            red=min(self.red, other.red),
            amber=min(self.amber, other.amber),
            count_max_pc=max(self.count_max_pc, other.count_max_pc, key=(False, None, True).index),
            count_correlated_pc=self.count_correlated_pc and other.count_correlated_pc,
            red_miss_m=max(self.red_miss_m, other.red_miss_m),
            amber_miss_m=max(self.amber_miss_m, other.amber_miss_m),
            red_radial_m=max(self.red_radial_m, other.red_radial_m),
            amber_radial_m=max(self.amber_radial_m, other.amber_radial_m),
            avoidance_box=max(self.avoidance_box, other.avoidance_box),
        )


@dataclass(frozen=True, slots=True)
class QualityLimits:
    """Where a data-quality flag is raised. The defaults are NASA CARA's practice, or follow Babiker."""

    clear_sigmas: float = key(_amount, 6, "On a green that is more sigmas from amber, doubts about its data are notes.")
    position_sigma_m: float = key(_amount, 1700, "The greatest position sigma of an object.")
    residuals_accepted_percent: float = key(_amount, 80, "The least share of residuals accepted.")
    rms_payload: float = key(_amount, 1.5, "The greatest weighted RMS of the orbit determination (OD).")
    rms_rocket_body: float = key(_amount, 2)
    rms_debris: float = key(_amount, 5)
    span_ratio: float = key(at_least(1), 2, "By what factor the OD span may differ from the recommended one.")
    shortest_span_days: tuple[float, ...] = key(
        _by_drag_class,
        [14, 3.5, 1.5, 1.5, 1.5, 1.5, 1.25, 1.25, 1.25, 1.25, 1.25],
        "One value for each drag class, 0 to 10.",
    )
    longest_span_days: tuple[float, ...] = key(
        _by_drag_class,
        [0, 18, 17, 15, 14, 12, 11, 10, 8, 8, 7],
        "A first value of 0 sets it by the period, for class 0 and for eccentric orbits of class 1.",
    )
    tracking_age_days: tuple[float, ...] = key(
        _by_drag_class, [10, 10, 5, 5, 5, 5, 5, 5, 3, 3, 3], "The greatest age of the last observation at TCA."
    )
    observations: float = key(_amount, 10, "The fewest observations used, and their least share of those available.")
    observations_used_percent: float = key(_amount, 50)
    update_sigmas: float = key(_amount, 3, "How far the miss may move from one message to the next.")
    reported_ratio: float = key(at_least(1), 1.5, "By what factor the reported Pc may differ from ours.")
    box_sigmas: float = key(
        _amount, 3, "The avoidance box reaches this many combined sigmas, plus the margin, along each RTN axis."
    )
    box_margin_m: float = key(_amount, 50)


@dataclass(frozen=True, slots=True)
class KnownObject:
    """An object that the configuration names: one of the operator's satellites, or another whose size is known."""

    own: bool = False
    name: str | None = key(text, example='"DEMO-1"')
    designator: str | None = key(
        text, help="What its ephemerides give as OBJECT_ID, unless the catalogue lists that.", example='"2024-001A"'
    )
    radius_m: float | None = key(
        _radius, help="Give radius_front_m and radius_side_m instead if it depends on the direction.", example="4"
    )
    radius_front_m: float | None = key(_radius)
    radius_side_m: float | None = key(_radius)
    mass_kg: float | None = key(_amount)  # the commented file shows it among the keys of Spacecraft
    thresholds: Thresholds = Thresholds()


@dataclass(frozen=True)
class Policy:
    thresholds: Thresholds = field(default_factory=Thresholds)
    limits: QualityLimits = field(default_factory=QualityLimits)
    objects: Mapping[str, KnownObject] = field(default_factory=dict)
    # A workspace's tables. They are not in `repr`, and so not in the cache key: each assessment keeps its own facts.
    tables: ReferenceTables = field(default_factory=NoTables, repr=False, compare=False)

    def known(self, object_id: str) -> KnownObject:
        return self.objects.get(object_id, _NOT_CONFIGURED)

    def primary_of(self, first_id: str, second_id: str) -> str:
        """The operator's own satellite, else the first."""
        return second_id if self.known(second_id).own and not self.known(first_id).own else first_id

    def thresholds_for(self, first_id: str, second_id: str) -> Thresholds:
        """The own satellite's thresholds; between two own satellites, the stricter of each."""
        own = [known.thresholds for known in map(self.known, (first_id, second_id)) if known.own]
        return own[0].stricter(own[-1]) if own else self.thresholds


_NOT_CONFIGURED = KnownObject()

SATELLITE_KEYS = (*keys_of(KnownObject), *keys_of(Thresholds), *keys_of(Spacecraft))


def read_policy(root: TomlTable) -> Policy:
    general = _thresholds(root.child("thresholds"), Thresholds(), ())
    objects: dict[str, KnownObject] = {}
    for own, parent in ((True, root.child("satellites")), (False, root.child("objects"))):
        for name, table in parent.children().items():
            if object_id(name) in objects:
                raise table.own_error("this object is given twice")
            objects[object_id(name)] = _object(table, own, general)
    return Policy(general, read_table(root.child("quality"), QualityLimits), objects)


def _thresholds(table: TomlTable, general: Thresholds, others: tuple[str, ...]) -> Thresholds:
    given = given_values(table, Thresholds, others)
    thresholds = replace(general, **given)
    if thresholds.amber > thresholds.red:
        cause = f"amber ({thresholds.amber:g}) is above red ({thresholds.red:g}); set both, with amber the lower"
        raise table.error("amber" if "amber" in given else "red", cause)
    return thresholds


def _object(table: TomlTable, own: bool, general: Thresholds) -> KnownObject:
    values = given_values(table, KnownObject, SATELLITE_KEYS if own else ())
    number = object_id(table.name[-1])
    if not number.isdecimal() and object_id(values.get("designator", "")) != number:
        raise table.own_error(_NOT_A_NUMBER)
    radii = sorted(name for name in values if name.startswith("radius"))
    if radii not in ([], ["radius_m"], ["radius_front_m", "radius_side_m"]):
        raise table.error(radii[0], "give either radius_m, or both radius_front_m and radius_side_m")
    return KnownObject(own=own, thresholds=_thresholds(table, general, SATELLITE_KEYS), **values)
