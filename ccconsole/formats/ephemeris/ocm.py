"""The Orbit Comprehensive Message (CCSDS 502.0-B-3, section 6): its tables of Cartesian states and covariances.

The other blocks, such as the maneuvers, are not used: the states already contain the burns.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import timedelta

from ccconsole.formats import limits, values
from ccconsole.formats.ephemeris import states, time_systems
from ccconsole.formats.ephemeris.records import Orbit
from ccconsole.formats.ephemeris.table import (
    MOST_STATES,
    DataLine,
    StateTable,
    joined,
    lower_triangle,
    numbers,
    too_many_states,
)
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax.fields import FieldSection, KeyValue
from ccconsole.formats.text import quote

BLOCKS = ("META", "TRAJ", "PHYS", "COV", "MAN", "PERT", "OD", "USER")
# Most keys have a default, so a mistyped one must not be ignored.
_KEYS = {
    "TRAJ": re.compile(
        r"TRAJ_((PREV_|NEXT_|BASIS_)?ID|BASIS|REF_FRAME|FRAME_EPOCH|TYPE|UNITS)|INTERPOLATION(_DEGREE)?|PROPAGATOR"
        r"|CENTER_NAME|USEABLE_(START|STOP)_TIME|ORB_(REVNUM(_BASIS)?|AVERAGING)"
    ),
    "COV": re.compile(
        r"COV_((PREV_|NEXT_|BASIS_)?ID|BASIS|REF_FRAME|FRAME_EPOCH|SCALE_(MIN|MAX)|CONFIDENCE|TYPE|ORDERING|UNITS)"
    ),
}
_STATE_SIZES = {"CARTPV": 6, "CARTPVA": 9}
_COVARIANCE_SIZES = {"CARTP": 3, **_STATE_SIZES}
# Whether each ordering writes the whole square, and whether its covariances are in the lower or the upper triangle.
_ORDERINGS = {
    "LTM": (False, "LTM"),
    "UTM": (False, "UTM"),
    "FULL": (True, "LTM"),
    "LTMWCC": (True, "LTM"),
    "UTMWCC": (True, "UTM"),
}
_FRAMES_OF_EPOCH = {"TOE": "TOD", "TOE_EARTH": "TOD", "MOE": "MOD", "MOE_EARTH": "MOD", "TEMEOFEPOCH": "TEME"}
_LENGTH_UNIT = re.compile(r"\s*(k?m)(?![a-z])")


@dataclass
class OcmBlock:
    name: str  # one of BLOCKS
    line: int
    fields: list[KeyValue] = field(default_factory=list)
    rows: list[DataLine] = field(default_factory=list)

    def add(self, given: KeyValue) -> None:
        if self.name in _KEYS and not _KEYS[self.name].fullmatch(given.key):
            raise FormatError(f"{quote(given.key)} is no key of a {self.name} block", given.line)
        if len(self.fields) == limits.MOST_FIELDS:
            raise limits.too_many_fields(given.line)
        self.fields.append(given)

    def add_row(self, row: DataLine) -> None:
        if self.name == "META":
            raise FormatError(f"{quote(row.text)} is not KEY = value or META_STOP", row.number)
        if len(self.rows) == MOST_STATES:
            raise too_many_states(row.number)
        self.rows.append(row)

    def section(self, **defaults: str) -> FieldSection:
        """The fields, with the standard's default for each key that is left out."""
        given = {stated.key for stated in self.fields}
        implied = [KeyValue(key, value, None, self.line) for key, value in defaults.items() if key not in given]
        return FieldSection(None, self.line, [], [*self.fields, *implied])


def orbits(header: list[KeyValue], blocks: list[OcmBlock], line: int) -> Iterator[Orbit]:
    """One orbit from the operational trajectories, and one from any that are a CANDIDATE."""
    if not blocks or blocks[0].name != "META":
        raise FormatError("the OCM must start with its metadata; the file may be cut short", line)
    if repeated := [block for block in blocks[1:] if block.name == "META"]:
        raise FormatError("the metadata come twice; a new message must start with CCSDS_OCM_VERS", repeated[0].line)
    metadata = blocks[0].section(TIME_SYSTEM="UTC")
    common_notes: list[str] = []
    trajectories = _cartesian(blocks, "TRAJ", _STATE_SIZES, common_notes)
    if not trajectories:
        cause = "the OCM has no trajectory of positions and velocities; expected a TRAJ block of TRAJ_TYPE CARTPV"
        raise FormatError(cause, next((block.line for block in blocks if block.name == "TRAJ"), line))
    tables = [_table(block, metadata, block is trajectories[-1]) for block in trajectories]
    covariance_blocks = _cartesian(blocks, "COV", _COVARIANCE_SIZES, common_notes)
    covariances = [list(_covariances(block, metadata)) for block in covariance_blocks]
    if len(covariances) == len(tables):  # TraCSS has one block for each trajectory, and their times overlap
        for table, own in zip(tables, covariances, strict=True):
            StateTable.share_covariances([table], own)
    else:
        together = (covariance for own in covariances for covariance in own)
        StateTable.share_covariances(tables, sorted(together, key=lambda covariance: covariance.time_tai_s))
    are_candidates = [block.section().word("TRAJ_BASIS") == "CANDIDATE" for block in trajectories]
    for what_if in dict.fromkeys(are_candidates):
        notes = list(common_notes)
        ephemeris = joined(
            [table for table, mark in zip(tables, are_candidates, strict=True) if mark == what_if], notes
        )
        heading = FieldSection(None, line, notes, header)
        created = heading.optional("CREATION_DATE", heading.time)
        designators = _designators(metadata)
        yield Orbit(
            form="OCM",
            object_id=next(iter(designators), None),
            object_name=metadata.text("OBJECT_NAME"),
            originator=heading.text("ORIGINATOR"),
            created=created,
            content=ephemeris,
            notes=limits.listed_notes(notes),
            what_if=what_if,
            message_id=heading.text("MESSAGE_ID"),
            designators=designators,
        )


def _designators(metadata: FieldSection) -> tuple[str, ...]:
    keys = ("OBJECT_DESIGNATOR", "INTERNATIONAL_DESIGNATOR")
    return tuple(metadata.identity(key) for key in keys if metadata.word(key) not in ("", "UNKNOWN"))


def _cartesian(blocks: list[OcmBlock], name: str, sizes: dict[str, int], notes: list[str]) -> list[OcmBlock]:
    kept = []
    for block in blocks:
        if block.name == name:
            kind = block.section().word(f"{name}_TYPE") or "CARTPV"
            if kind in sizes:
                kept.append(block)
            else:
                notes.append(f"the {name} block of line {block.line} is of type {quote(kind)}, and is not used")
    return kept


def _table(block: OcmBlock, metadata: FieldSection, is_last: bool) -> StateTable:
    section = block.section(CENTER_NAME="EARTH", TRAJ_REF_FRAME="ICRF3")
    fields = [section.require("CENTER_NAME"), metadata.require("TIME_SYSTEM"), *_frame_fields(section, metadata)]
    fields += [
        _as_date(stated, metadata)
        for stated in map(section.find, ("USEABLE_START_TIME", "USEABLE_STOP_TIME"))
        if stated
    ]
    if is_last and (stop := metadata.find("STOP_TIME")):
        fields.append(_as_date(stop, metadata))
    table = StateTable(FieldSection(None, block.line, [], fields))
    size = _STATE_SIZES[section.word("TRAJ_TYPE") or "CARTPV"]
    for time_tai_s, state, number in _rows(block, metadata, size, _unit_m(block, "TRAJ_UNITS")):
        table.add_state(time_tai_s, state[:6], number)
    if not block.rows:
        raise FormatError("this trajectory has no states", block.line)
    return table


def _frame_fields(section: FieldSection, metadata: FieldSection) -> list[KeyValue]:
    """In an OEM's terms, where a frame of date with an epoch is a frame of that epoch."""
    frame = section.require("TRAJ_REF_FRAME")._replace(key="REF_FRAME")
    of_date = _FRAMES_OF_EPOCH.get(section.word("TRAJ_REF_FRAME"))
    if of_date is None:
        return [frame._replace(value=states.state_frame(section, "TRAJ_REF_FRAME"))]
    epoch = section.find("TRAJ_FRAME_EPOCH") or metadata.require("EPOCH_TZERO")
    return [frame._replace(value=of_date), epoch._replace(key="REF_FRAME_EPOCH")]


def _is_relative(time: str) -> bool:
    return ":" not in time


def _as_date(stated: KeyValue, metadata: FieldSection) -> KeyValue:
    """A time that may be given in seconds from EPOCH_TZERO."""
    if not _is_relative(stated.value):
        return stated
    try:
        since_s = time_systems.after_epoch_tai_s(stated.value, 0.0)
    except ValueError as error:
        raise metadata.error(stated, str(error)) from None
    return stated._replace(value=values.iso(metadata.time("EPOCH_TZERO") + timedelta(seconds=since_s)))


def _unit_m(block: OcmBlock, key: str) -> float:
    """The unit of length in a list such as [km,km,km,km/s,km/s,km/s]."""
    stated = next((given for given in block.fields if given.key == key), None)
    listed = (stated.unit or stated.value).strip("[]").lower() if stated else ""
    if stated is None or not listed:
        return 1e3
    lengths = {match and match[1] for match in map(_LENGTH_UNIT.match, listed.split(",", 100))}
    if lengths not in ({"km"}, {"m"}):
        raise block.section().error(stated, "expected km and km/s throughout, or m and m/s")
    return 1e3 if lengths == {"km"} else 1.0


def _rows(block: OcmBlock, metadata: FieldSection, size: int, scale: float) -> Iterator[tuple[float, list[float], int]]:
    """The time in TAI, the numbers and the line of each row."""
    system = time_systems.time_system(metadata)
    epoch_tai_s = None
    for number, text in block.rows:
        time, *words = text.split(maxsplit=size + 2)
        if len(words) != size:
            raise FormatError(f"{quote(text)} is not a time and {size} numbers", number)
        if _is_relative(time) and epoch_tai_s is None:
            epoch_tai_s = time_systems.field_tai_s(metadata, "EPOCH_TZERO", system)
        try:
            if _is_relative(time):
                time_tai_s = time_systems.after_epoch_tai_s(time, epoch_tai_s or 0.0)
            else:
                time_tai_s = time_systems.tai_s(time, system)
        except ValueError as error:
            raise FormatError(f"the time is {quote(time)}; {error}", number) from None
        yield time_tai_s, numbers(words, scale, number), number


def _covariances(block: OcmBlock, metadata: FieldSection) -> Iterator[states.TimedCovariance]:
    section = block.section(COV_REF_FRAME="TNW_INERTIAL", COV_ORDERING="LTM")
    if section.word("COV_ORDERING") not in _ORDERINGS:
        raise section.error(section.require("COV_ORDERING"), f"expected one of {', '.join(_ORDERINGS)}")
    is_square, triangle = _ORDERINGS[section.word("COV_ORDERING")]
    size = _COVARIANCE_SIZES[section.word("COV_TYPE") or "CARTPV"]
    frame = states.any_frame(section, "COV_REF_FRAME")
    # In a rotating frame the velocity terms have another meaning, so only the position's are kept.
    kept = 6 if section.word("COV_REF_FRAME").endswith("_ROTATING") else 21
    count = size**2 if is_square else size * (size + 1) // 2
    for time_tai_s, terms, number in _rows(block, metadata, count, _unit_m(block, "COV_UNITS") ** 2):
        yield states.TimedCovariance(time_tai_s, frame, lower_triangle(terms, size, triangle)[:kept], number)
