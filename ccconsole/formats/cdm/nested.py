"""A CDM as nested JSON with the structure of the XML, as TraCSS serves it: a header, and a body with two segments.

A quantity is an object with its `units` and its `Value`. Keys may be the standard's, or in camel case.
"""

import re
from collections.abc import Iterator

from ccconsole.formats.cdm.covariances import RTN_TERMS, XYZ_TERMS
from ccconsole.formats.cdm.sections import MessageFields
from ccconsole.formats.syntax import json
from ccconsole.formats.syntax.fields import FieldList, KeyValue

BODY_MARK = re.compile(r'"relative_?metadata_?data"\s*+:', re.IGNORECASE)
# The keys whose underscores camel case does not show, such as crdotRdot or xdot.
_KEYS = {
    key.replace("_", ""): key
    for key in (
        *RTN_TERMS.keys,
        *XYZ_TERMS.keys,
        *(f"{axis}_DOT" for axis in "XYZ"),
        *(f"RELATIVE_POSITION_{axis}" for axis in "RTN"),
        "TIME_LASTOB_START",
        "TIME_LASTOB_END",
        "CSCALE_FACTOR",
        "CSCALE_FACTOR_MIN",
        "CSCALE_FACTOR_MAX",
        "CSIG3EIGVEC3",
    )
}
_WORD_START = re.compile(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")


def is_nested(record: json.JsonRecord) -> bool:
    return any(_key(name) == "BODY" and isinstance(value, tuple) for name, value in record.members)


def draft(record: json.JsonRecord) -> MessageFields:
    """The fields in the standard's order, whatever order the JSON has."""
    segments: list[object] = []
    fields = list(_leaves("", record.members, record.line, segments))
    for number, segment in enumerate(segments, 1):
        own = list(_leaves("", segment, record.line, []))
        opening = next((field for field in own if field.key == "OBJECT" and field.value), None)
        fields.append(opening or KeyValue("OBJECT", f"OBJECT{number}", None, record.line))
        fields += sorted((field for field in own if field.key != "OBJECT"), key=lambda field: field.key != "COMMENT")
    return MessageFields(FieldList(fields), record.text, record.line, place=record.place)


def _leaves(key: str, value: object, line: int, segments: list[object]) -> Iterator[KeyValue]:
    """Each value at any depth. The segments are put aside in `segments`."""
    if key in ("SEGMENT", "SEGMENTS"):
        segments += value if isinstance(value, list) else [value]
    elif isinstance(value, tuple):
        members = {_key(name): member for name, member in value}
        if "VALUE" in members:
            unit = json.spell(members.get("UNITS") or members.get("UNIT"))
            yield KeyValue(key, json.spell(members["VALUE"]), unit or None, line)
        else:
            for name, member in value:
                yield from _leaves(_key(name), member, line, segments)
    elif isinstance(value, list) and key in ("COMMENT", "COMMENTS"):
        for comment in value:
            yield from _leaves("COMMENT", comment, line, segments)
    elif value is not None and key not in ("UNITS", "UNIT"):
        yield KeyValue(key, json.spell(value), None, line)


def _key(name: str) -> str:
    return _KEYS.get(name.upper().replace("_", "")) or _WORD_START.sub("_", name.strip()).upper()
