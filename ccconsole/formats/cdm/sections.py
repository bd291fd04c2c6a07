"""The fields of one conjunction message, and their division into the header, OBJECT1 and OBJECT2."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

from ccconsole.formats.cdm.realism import density_field
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax.fields import FieldList, FieldSection, KeyValue, Places, split_unit

_LONGEST_CACHED_LAYOUT = 1000
_MAY_BE_FIELD = re.compile(r"\s*+(?:COMMENT)?+[=\s]*+(?:HBR|OPERATOR|EXCLUSION|(DCP))", re.IGNORECASE)
_RADIUS_COMMENT = re.compile(
    r"(HBR|OPERATOR[ _]HARD[ _]BODY[ _]RADIUS|EXCLUSION[ _]VOLUME[ _]RADIUS)\s*[=:](.*)", re.IGNORECASE
)
_WORD_AFTER_NUMBER = re.compile(r"(?<=[\d.])\s*([a-z]+)$", re.IGNORECASE)


@dataclass(slots=True)
class MessageFields:
    """One message, tokenised and not yet checked. A CDM has its header first, then each object from its OBJECT on."""

    fields: FieldList
    text: str  # reads back, alone, as this message
    line: int
    notes: tuple[str, ...] = ()
    form: Literal["cdm", "summary", "notice"] = "cdm"
    place: str = ""  # which record or row of its file, where it is one of a list


class _Layout(NamedTuple):
    """What follows from the keys alone. It is the same for most messages of one provider, and so is cached."""

    objects: list[int]  # the index of each OBJECT field
    places: list[Places]  # for the header and for each object
    repeats: list[tuple[int, int]]  # the index and the section of each field whose key came before
    comments: list[tuple[int, int]]  # the index of each comment, and the section of the field after it


def sections(draft: MessageFields, notes: list[str]) -> tuple[FieldSection, FieldSection, FieldSection]:
    """The header, OBJECT1 and OBJECT2. A comment on a radius or on density becomes a field. Raises FormatError."""
    fields = draft.fields
    layout = _cached_layout(fields.keys) if len(fields.keys) < _LONGEST_CACHED_LAYOUT else _layout(fields.keys)
    header = fields.section(None, draft.line, notes, layout.places[0])
    objects: dict[str, FieldSection] = {}
    for index, places in zip(layout.objects, layout.places[1:], strict=True):
        field = fields[index]
        name = field.value.upper().replace(" ", "").replace("_", "")
        if name not in ("OBJECT1", "OBJECT2"):
            raise header.error(field, "expected OBJECT1 or OBJECT2")
        if name in objects:
            raise FormatError(f"{name} comes twice; a new message must start with CCSDS_CDM_VERS", field.line)
        objects[name] = fields.section(name, field.line, notes, places)
    for name in ("OBJECT1", "OBJECT2"):
        if name not in objects:
            last_line = fields[-1].line if fields.keys else draft.line
            raise FormatError(f"{name} is missing; the message may be cut short", last_line)
    in_order = [header, *objects.values()]
    for index, section in layout.repeats:
        in_order[section].add(fields[index])
    for index, section in layout.comments:
        if start := _MAY_BE_FIELD.match(fields.written[index]):
            stated = density_field(fields[index]) if start[1] else _radius_field(fields[index])
            if stated:
                in_order[0 if stated.key == "COMMENT HBR" else section].add(stated)
    return header, objects["OBJECT1"], objects["OBJECT2"]


def _layout(keys: tuple[str, ...]) -> _Layout:
    layout = _Layout([], [{}], [], [])
    waiting: list[int] = []  # a comment opens a block, so it belongs with the field that follows it
    for index, key in enumerate(keys):
        section = len(layout.objects)
        if key == "COMMENT":
            waiting.append(index)
        elif key == "OBJECT":
            layout.objects.append(index)
            layout.places.append({})
        else:
            if layout.places[section].setdefault(key, index) != index:
                layout.repeats.append((index, section))
            while waiting:
                layout.comments.append((waiting.pop(), section))
    layout.comments.extend((index, len(layout.objects)) for index in waiting)
    layout.comments.sort()
    return layout


_cached_layout = lru_cache(maxsize=256)(_layout)


def _radius_field(comment: KeyValue) -> KeyValue | None:
    """A comment that states a radius, as a field. `COMMENT HBR` is for the pair, wherever it stands."""
    stated = _stated_radius(comment.value[:200])
    if stated is None:
        return None
    key, value, unit = stated
    return KeyValue(key, value, unit or comment.unit, comment.line)


@lru_cache(maxsize=1024)
def _stated_radius(comment: str) -> tuple[str, str, str | None] | None:
    match = _RADIUS_COMMENT.match(comment.replace("\u00a0", " ").lstrip())
    if not match:
        return None
    key = match[1].upper().replace(" ", "_")
    value, unit = split_unit(match[2])
    if not unit and (word := _WORD_AFTER_NUMBER.search(value)):
        value = value[: word.start()]
        unit = word[1]
    return "COMMENT HBR" if key == "HBR" else key, value, unit
