"""A flat record, as Space-Track and TraCSS export it in any syntax: SAT1_X, SAT1_X_UNIT, TCA_FRACTION."""

import re
from collections.abc import Collection
from datetime import timedelta

from ccconsole.formats import values
from ccconsole.formats.cdm.sections import MessageFields
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax.fields import TEXT_KEYS, FieldList, FieldSection, KeyValue, split_unit

SOCRATES_MARKS = frozenset({"NORAD_CAT_ID_1", "NORAD_CAT_ID_2", "TCA_RANGE"})
SUMMARY_MARKS = SOCRATES_MARKS | {"SAT_1_ID", "SAT_2_ID", "MIN_RNG"}
# Any one of these keys makes a flat record.
MARKS = SUMMARY_MARKS | {
    f"{prefix}{number}_{key}" for prefix in ("SAT", "OBJECT") for number in "12" for key in ("OBJECT_DESIGNATOR", "X")
}
_OF_OBJECT = re.compile(r"(?:SAT|OBJECT)([12])_(.+)")


def is_record(keys: Collection[str]) -> bool:
    return "OBJECT" not in keys and not MARKS.isdisjoint(keys)


def draft(fields: list[KeyValue], text: str, line: int, place: str = "") -> MessageFields | FormatError:
    try:
        fields = _with_fractions(_with_units(fields))
    except FormatError as error:
        return error.at(place)
    keys = {field.key for field in fields}
    if keys & SUMMARY_MARKS and not keys & (MARKS - SUMMARY_MARKS):
        return MessageFields(FieldList(fields), text, line, form="summary", place=place)
    return MessageFields(FieldList(_in_sections(fields, line)), text, line, place=place)


def _with_units(fields: list[KeyValue]) -> list[KeyValue]:
    units = FieldSection(None, 0, [], (field for field in fields if field.key.endswith(("_UNIT", "_UNITS"))))
    merged = []
    for key, value, unit, line in fields:
        if key.endswith(("_UNIT", "_UNITS")):
            continue
        inline = None
        if "[" in value and "COMMENT" not in key and not key.endswith(TEXT_KEYS):
            value, inline = split_unit(value)
        beside = units.find(f"{key}_UNIT") or units.find(f"{key}_UNITS")
        stated = {name.strip("[]").replace("\\", "") for name in (unit, inline, beside and beside.value) if name}
        merged.append(KeyValue(key, value, " or ".join(sorted(stated)) or None, line))
    return merged


def _with_fractions(fields: list[KeyValue]) -> list[KeyValue]:
    fractions = {field.key: field for field in fields if field.key in ("TCA_FRACTION", "CREATION_DATE_FRACTION")}
    if not fractions:
        return fields
    return [_add_fraction(field, fractions.get(f"{field.key}_FRACTION")) for field in fields]


def _add_fraction(field: KeyValue, fraction: KeyValue | None) -> KeyValue:
    """The fraction is a whole number of milliseconds, so 23 is .023. A time with its own fraction keeps that."""
    if fraction is None or values.is_absent(fraction.value):
        return field
    both = FieldSection(None, field.line, [], (field, fraction))
    time = both.time(field.key)
    if time.microsecond:
        return field
    if re.fullmatch(r"0?\.[0-9]{1,9}", fraction.value):
        seconds = float(fraction.value)
    elif digits := re.fullmatch(r"([0-9]{1,3}|[0-9]{6})(?:\.0)?", fraction.value):
        seconds = int(digits[1]) / (1e6 if len(digits[1]) == 6 else 1e3)
    else:
        raise both.error(fraction, "expected milliseconds, from 0 to 999")
    return field._replace(value=values.iso(time + timedelta(seconds=seconds)))


def _in_sections(fields: list[KeyValue], line: int) -> list[KeyValue]:
    """The standard's order: the header, then each object, each with its comments first."""
    sections: dict[str, list[KeyValue]] = {"": [], "1": [], "2": []}
    for key, value, unit, at in fields:
        match = _OF_OBJECT.fullmatch(key)
        number, key = match.groups() if match else ("", key)
        if key.startswith("COMMENT"):
            text = value if "=" in value or key == "COMMENT" else f"{key[8:]} = {value}"
            sections[number] += [] if values.is_absent(value) else [KeyValue("COMMENT", text, unit, at)]
        elif key != "OBJECT":
            sections[number].append(KeyValue(key, value, unit, at))
    ordered = []
    for number, section in sections.items():
        if number and section:
            ordered.append(KeyValue("OBJECT", f"OBJECT{number}", None, line))
        ordered += sorted(section, key=lambda field: field.key != "COMMENT")
    return ordered
