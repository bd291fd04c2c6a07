"""The Orbit Mean-Elements Message of CCSDS 502.0: its fields, from any syntax, to an element set."""

from ccconsole.formats import values
from ccconsole.formats.cdm import read
from ccconsole.formats.elements.records import NOT_FOR_SGP4, RANGES, ElementSet, as_written
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax.fields import FieldSection, KeyValue
from ccconsole.formats.text import quote

_DEGREES: values.Units = {"deg": 1, "degrees": 1, "\u00b0": 1}
_UNITS: dict[str, values.Units] = {
    "MEAN_MOTION": {"rev/day": 1, "rev/d": 1, "revs/day": 1},
    "ECCENTRICITY": values.PLAIN,
    "BSTAR": {"1/er": 1, "1/earthradii": 1},
}
# What a field must say, where it is given, for the elements to be SGP4's.
_SETTINGS = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SDP4", "SGP4/SDP4", "TLE"),
    "EPHEMERIS_TYPE": ("0", "2", "3", "0.0", "SGP4", "SGP/SGP4"),
    "REF_FRAME": ("TEME", "TEME OF DATE"),
    "TIME_SYSTEM": ("UTC",),
    "CENTER_NAME": ("EARTH",),
}
KEYS = frozenset({*RANGES, *_SETTINGS, "NORAD_CAT_ID", "EPOCH", "OBJECT_NAME", "OBJECT_ID", "OBJECT_TYPE"})


def build(fields: list[KeyValue], line: int) -> ElementSet | FormatError:
    section = FieldSection(None, line, [], fields)
    try:
        for key, allowed in _SETTINGS.items():
            if (word := section.word(key)) and word not in allowed:
                raise section.error(section.require(key), f"expected {allowed[0]}: {NOT_FOR_SGP4}")
        return as_written(
            section.identity("NORAD_CAT_ID"),
            section.text("OBJECT_NAME"),
            section.time("EPOCH"),
            [_element(section, key) for key in RANGES],
            section.text("OBJECT_ID"),
            read.kind(section, "OBJECT_TYPE"),
        )
    except FormatError as error:
        name = next((field.value for field in fields if field.key == "OBJECT_NAME"), "")
        return FormatError(f"{quote(name)}: {error.cause}" if name else error.cause, error.line)


def _element(section: FieldSection, key: str) -> float:
    value = section.number(key, _UNITS.get(key, _DEGREES))
    least, most = RANGES[key]
    if not least <= value <= most:
        raise section.error(section.require(key), f"expected {least:g} to {most:.7g}")
    return value
