"""The meaning of an OEM's and an OPM's fields (CCSDS 502.0), whichever syntax they came in. For the OCM, see `ocm`."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ccconsole.astro.arrays import Array
from ccconsole.astro.ephemeris import Ephemeris
from ccconsole.astro.propagator.thrust import Firing
from ccconsole.formats import limits, values
from ccconsole.formats.ephemeris import ocm, states, time_systems
from ccconsole.formats.ephemeris.records import Orbit, Parameters
from ccconsole.formats.ephemeris.table import StateTable, joined
from ccconsole.formats.ephemeris.write import STATE_KEYS
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax.fields import FieldSection, KeyGroup, KeyValue

_BURN_AXES: dict[str, Literal["VNC", "RTN", "GCRF"]] = {"RTN": "RTN", "TNW": "VNC", "VNC": "VNC"}
_KILOGRAMS: values.Units = {"kg": 1}
_SECONDS: values.Units = {"s": 1}
COVARIANCE_UNITS: tuple[values.Units, ...] = (
    {"km**2": 10**6, "m**2": 1},
    {"km**2/s": 10**6, "m**2/s": 1},
    {"km**2/s**2": 10**6, "m**2/s**2": 1},
)
_COVARIANCE_TERMS = [
    (f"C{STATE_KEYS[row]}_{STATE_KEYS[column]}", COVARIANCE_UNITS[row // 3 + column // 3])
    for row in range(6)
    for column in range(row + 1)
]
_SPACECRAFT: dict[str, tuple[str, values.Units, float]] = {
    "MASS": ("mass_kg", _KILOGRAMS, 1e7),
    "DRAG_AREA": ("drag_area_m2", values.SQUARE_METRES, 1e6),
    "DRAG_COEFF": ("drag_coefficient", values.PLAIN, 100.0),
    "SOLAR_RAD_AREA": ("radiation_area_m2", values.SQUARE_METRES, 1e6),
    "SOLAR_RAD_COEFF": ("radiation_coefficient", values.PLAIN, 100.0),
}


@dataclass
class OrbitFields:
    """One message. An OPM has only `fields`. After those of the header, an OEM has `tables` and an OCM `blocks`."""

    form: str
    line: int
    fields: list[KeyValue] = field(default_factory=list)
    tables: list[StateTable] = field(default_factory=list)
    blocks: list[ocm.OcmBlock] = field(default_factory=list)

    def add(self, given: KeyValue) -> None:
        if len(self.fields) == limits.MOST_FIELDS:
            raise limits.too_many_fields(given.line)
        self.fields.append(given)

    def add_table(self, metadata: FieldSection) -> None:
        if len(self.tables) == limits.MOST_SEGMENTS:
            raise limits.too_many_segments(metadata.line)
        self.tables.append(StateTable(metadata))

    def add_block(self, name: str, line: int) -> ocm.OcmBlock:
        if len(self.blocks) == limits.MOST_SEGMENTS:
            raise limits.too_many_segments(line)
        self.blocks.append(ocm.OcmBlock(name, line))
        return self.blocks[-1]

    def orbits(self) -> Iterator[Orbit]:
        """One for each object in the message."""
        if self.form == "OCM":
            yield from ocm.orbits(self.fields, self.blocks, self.line)
            return
        if self.form == "OPM":
            notes: list[str] = []
            section = FieldSection(None, self.line, notes, (given for given in self.fields if given.key[:4] != "MAN_"))
            yield self.orbit(section, _parameters(section, self.fields), notes)
            return
        if not self.tables:
            raise FormatError("the OEM has no segment; the file may be cut short", self.line)
        by_object: dict[str, list[StateTable]] = {}
        for table in self.tables:
            identity = table.metadata.word("OBJECT_ID") + table.metadata.word("OBJECT_NAME")
            by_object.setdefault(identity, []).append(table)
        for tables in by_object.values():
            notes = []
            yield self.orbit(tables[0].metadata, joined(tables, notes), notes)

    def orbit(self, metadata: FieldSection, content: Ephemeris | Parameters, notes: list[str]) -> Orbit:
        header = FieldSection(None, self.line, notes, self.fields)
        known = metadata.word("OBJECT_ID") not in ("", "UNKNOWN")
        identity = metadata.identity("OBJECT_ID") if known else None
        name = metadata.text("OBJECT_NAME")
        created = header.optional("CREATION_DATE", header.time)
        return Orbit(
            form=self.form,
            object_id=identity,
            object_name=name,
            originator=header.text("ORIGINATOR"),
            created=created,
            content=content,
            notes=limits.listed_notes(notes),
            message_id=header.text("MESSAGE_ID"),
            designators=(identity,) if identity else (),
        )


def other_message(form: str, line: int) -> FormatError:
    return FormatError(f"this is a CCSDS {form}, not an ephemeris; put it in a file of its own", line)


def state(section: FieldSection) -> list[float]:
    return [section.number(key, values.KILOMETRES_PER_S if "DOT" in key else values.KILOMETRES) for key in STATE_KEYS]


def covariance(section: FieldSection) -> tuple[str | None, tuple[float, ...]]:
    """Its frame, unless that is the states' own, and its lower triangle."""
    return covariance_frame(section), tuple(section.number(key, units) for key, units in _COVARIANCE_TERMS)


def covariance_frame(section: FieldSection) -> str | None:
    return states.any_frame(section, "COV_REF_FRAME") if section.find("COV_REF_FRAME") else None


def _parameters(section: FieldSection, fields: list[KeyValue]) -> Parameters:
    frame = states.ReferenceFrame(section)
    epoch_s = time_systems.posix_s(time_systems.field_tai_s(section, "EPOCH", frame.time_system))
    gcrf = frame.matrix(epoch_s) @ state(section)
    states.require_orbit(gcrf[None], [section.require("X").line])
    matrix = None
    if any(section.find(key) for key, _ in _COVARIANCE_TERMS):
        name, lower = covariance(section)
        states.require_variances(lower, section.require("CX_X").line)
        matrix = frame.covariance_rtn(lower, name, epoch_s, gcrf)
    spacecraft = {
        name: section.magnitude(key, units, most)
        for key, (name, units, most) in _SPACECRAFT.items()
        if section.find(key)
    }
    if not spacecraft.get("mass_kg"):
        spacecraft = {name: value for name, value in spacecraft.items() if not value and name != "mass_kg"}
    if absent := [key for key, (name, *_) in _SPACECRAFT.items() if name not in spacecraft]:
        section.note(f"values are assumed for {', '.join(absent)}")
    firings = [_firing(block, frame) for block in _maneuvers(fields)]
    if "mass_kg" not in spacecraft:
        firings = [replace(firing, propellant_kg=0.0) for firing in firings]
    elif sum(firing.propellant_kg for firing in firings if firing.end_s >= epoch_s) >= spacecraft["mass_kg"]:
        raise section.error(section.require("MASS"), "the burns use more propellant than that")
    return Parameters(epoch_s, gcrf[:3], gcrf[3:], matrix, spacecraft, tuple(firings))


def _maneuvers(fields: list[KeyValue]) -> list[FieldSection]:
    blocks: list[FieldSection] = []
    for given in fields:
        if given.key.startswith("MAN_"):
            if given.key == "MAN_EPOCH_IGNITION" or not blocks:
                blocks.append(FieldSection(f"maneuver {len(blocks) + 1}", given.line, []))
            blocks[-1].add(given)
    return blocks


def _firing(block: FieldSection, frame: states.ReferenceFrame) -> Firing:
    start_s = time_systems.posix_s(time_systems.field_tai_s(block, "MAN_EPOCH_IGNITION", frame.time_system))
    duration_s = block.magnitude("MAN_DURATION", _SECONDS, 1e8)
    change_kg = block.number("MAN_DELTA_MASS", _KILOGRAMS) if block.find("MAN_DELTA_MASS") else 0.0
    if change_kg > 0:
        raise block.error(block.require("MAN_DELTA_MASS"), "a burn cannot add mass")
    dv_m_s: Array = np.array(block.vector(KeyGroup.vector("MAN_DV_{}", "123", values.KILOMETRES_PER_S)))
    if np.abs(dv_m_s).max() > 5000:
        raise FormatError(f"the delta-v of {block.name} is over 5 km/s; expected km/s", block.require("MAN_DV_1").line)
    name = states.any_frame(block, "MAN_REF_FRAME")
    axes = _BURN_AXES.get(name, "GCRF")
    if name == "TNW":
        dv_m_s = states.TNW_FROM_VNC.T @ dv_m_s
    elif axes == "GCRF":
        dv_m_s = frame.matrix(start_s + duration_s / 2, name)[:3, :3] @ dv_m_s
    x, y, z = dv_m_s.tolist()
    return Firing(start_s, (x, y, z), axes, duration_s, abs(change_kg))
