"""ccconsole.toml: its keys, and the settings that they give. With no file, everything works on defaults."""

import math
from dataclasses import astuple, dataclass, field, fields, replace
from importlib.resources import files
from itertools import pairwise
from pathlib import Path

from ccconsole.config import alerts as alerting
from ccconsole.config import environment, quantities
from ccconsole.config import screening as screen_settings
from ccconsole.config.environment import Environment
from ccconsole.config.maneuver import ManeuverSettings, Timeline
from ccconsole.config.policy import KnownObject, Level, Policy, QualityLimits, Thresholds
from ccconsole.config.spacecraft import SPACECRAFT, Fleet, duration, settings, spacecraft
from ccconsole.config.toml import Reader, TomlTable, list_of, one_of, switch, text, typed
from ccconsole.errors import UsageError
from ccconsole.formats.values import object_id


@dataclass(frozen=True)
class Config:
    theme: str = "auto"
    alerts: alerting.AlertSettings = field(default_factory=alerting.AlertSettings)
    policy: Policy = field(default_factory=Policy)
    maneuver: ManeuverSettings = field(default_factory=ManeuverSettings)
    timeline: Timeline = field(default_factory=Timeline)
    fleet: Fleet = field(default_factory=dict)
    environment: Environment = field(default_factory=Environment)
    screening: screen_settings.ScreenSettings = field(default_factory=screen_settings.ScreenSettings)


def _amount(written: str) -> float:
    if (value := quantities.number(written)) < 0:
        raise UsageError("expected 0 or more")
    return value


def _ratio(written: str) -> float:
    if (value := quantities.number(written)) < 1:
        raise UsageError("expected 1 or more")
    return value


_AMOUNT = typed(_amount)
_RADIUS = typed(quantities.radius_m)
_THRESHOLDS: dict[str, Reader] = {
    "red": typed(quantities.probability),
    "amber": typed(quantities.probability),
    "count_max_pc": switch,
    **dict.fromkeys(("red_miss_m", "amber_miss_m", "red_radial_m", "amber_radial_m"), _AMOUNT),
    "avoidance_box": one_of({"off": Level.GREEN, "amber": Level.AMBER, "red": Level.RED}),
}
_LIMITS: dict[str, Reader] = {
    each.name: list_of(_AMOUNT, len(each.default))
    if isinstance(each.default, tuple)
    else typed(_ratio if each.name.endswith("ratio") else _amount)
    for each in fields(QualityLimits)
}
_OBJECT: dict[str, Reader] = {
    **dict.fromkeys(("name", "designator"), text),
    **dict.fromkeys(("radius_m", "radius_front_m", "radius_side_m"), _RADIUS),
}
_MANEUVER: dict[str, Reader] = {
    "sizes_m_s": lambda value: quantities.checked_sizes(list_of(typed(quantities.speed_m_s))(value)),
    "span": lambda value: quantities.span_s(str(duration(value))),
    "burn_error": typed(quantities.fraction),
    "target_pc": typed(quantities.probability),
    "plane_tolerance_m": typed(quantities.distance_m),
}
_TIMELINE: dict[str, Reader] = {each.name.removesuffix("_s"): duration for each in fields(Timeline)}
_TABLES = ("thresholds", "screening", "quality", "maneuver", "timeline", "satellites", "objects", *environment.TABLES)
_NOT_A_NUMBER = (
    "this is no catalogue number, so no message would match it; put the number here and the name in name. "
    "If it really is the messages' OBJECT_DESIGNATOR, repeat it as designator"
)


def load(path: Path) -> Config:
    if not path.is_symlink() and not path.exists():
        return Config()
    root = TomlTable.load(path)
    top = root.read({"theme": text, **dict.fromkeys(_TABLES), **dict.fromkeys(alerting.TABLES)})
    thresholds = _thresholds(root.child("thresholds"), Thresholds(), {})
    return Config(
        **top,
        alerts=alerting.read(root),
        environment=environment.read(root),
        screening=screen_settings.read(root),
        policy=Policy(thresholds, QualityLimits(**root.child("quality").read(_LIMITS)), _objects(root, thresholds)),
        maneuver=settings(ManeuverSettings, root.child("maneuver").read(_MANEUVER)),
        timeline=_timeline(root.child("timeline")),
        fleet={
            object_id(key): spacecraft(table, [*_OBJECT, *_THRESHOLDS])
            for key, table in root.child("satellites").children().items()
        },
    )


def _timeline(table: TomlTable) -> Timeline:
    """A step that is not given stays at its default, as far as the given ones let it."""
    given = table.read(_TIMELINE)
    for (earlier, first_s), (later, second_s) in pairwise((step, given[step]) for step in _TIMELINE if step in given):
        if first_s < second_s:
            raise table.error(later, f"it would be due before {earlier}; the order is {', '.join(_TIMELINE)}")
    steps = list(_TIMELINE)
    leads_s = []
    for place, default_s in enumerate(astuple(Timeline())):
        most_s = min((given[step] for step in steps[: place + 1] if step in given), default=math.inf)
        least_s = max((given[step] for step in steps[place:] if step in given), default=0.0)
        leads_s.append(min(max(default_s, least_s), most_s))
    return Timeline(*leads_s)


def _thresholds(table: TomlTable, general: Thresholds, others: dict[str, Reader]) -> Thresholds:
    given = table.read({**_THRESHOLDS, **dict.fromkeys(others)})
    thresholds = replace(general, **given)
    if thresholds.amber > thresholds.red:
        cause = f"amber ({thresholds.amber:g}) is above red ({thresholds.red:g}); set both, with amber the lower"
        raise table.error("amber" if "amber" in given else "red", cause)
    return thresholds


def _objects(root: TomlTable, general: Thresholds) -> dict[str, KnownObject]:
    objects: dict[str, KnownObject] = {}
    for own, parent in ((True, root.child("satellites")), (False, root.child("objects"))):
        for key, table in parent.children().items():
            if object_id(key) in objects:
                raise parent.error(key, "this object is given twice")
            values = table.read({**_OBJECT, **dict.fromkeys([*_THRESHOLDS, *SPACECRAFT] if own else ())})
            if not object_id(key).isdecimal() and object_id(values.get("designator", "")) != object_id(key):
                raise parent.error(key, _NOT_A_NUMBER)
            radii = sorted(name for name in values if name.startswith("radius"))
            if radii not in ([], ["radius_m"], ["radius_front_m", "radius_side_m"]):
                raise table.error(radii[0], "give either radius_m, or both radius_front_m and radius_side_m")
            thresholds = _thresholds(table, general, _OBJECT | SPACECRAFT)
            objects[object_id(key)] = KnownObject(own=own, thresholds=thresholds, **values)
    return objects


def write_template(path: Path) -> None:
    """A commented file with every key at its default. It never overwrites."""
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(files(__package__).joinpath("template.toml").read_text(encoding="utf-8"))
    except FileExistsError:
        raise UsageError(f"{path} is already there; edit it, or move it aside") from None
