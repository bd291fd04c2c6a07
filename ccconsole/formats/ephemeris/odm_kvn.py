"""The OEM, the OPM and the OCM as KEY = value lines. A line that has no place in them is an error, never ignored."""

import re
from collections import deque
from collections.abc import Iterator
from itertools import pairwise

from ccconsole.formats.ephemeris import ocm, odm
from ccconsole.formats.ephemeris.table import DataLine, StateTable, numbers, seems_cut
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax import kvn
from ccconsole.formats.syntax.fields import FieldSection, KeyValue
from ccconsole.formats.text import quote

_ANY_HEADER = re.compile(r"^[^\S\n]*+CCSDS_([A-Z]{3})_VERS[^\S\n]*+=", re.IGNORECASE | re.MULTILINE)
_OPM_KEY = re.compile(
    r"CCSDS_OPM_VERS|CLASSIFICATION|CREATION_DATE|ORIGINATOR|MESSAGE_ID|OBJECT_(NAME|ID)|CENTER_NAME|REF_FRAME(_EPOCH)?"
    r"|TIME_SYSTEM|EPOCH|[XYZ](_DOT)?|SEMI_MAJOR_AXIS|ECCENTRICITY|INCLINATION|RA_OF_ASC_NODE|ARG_OF_PERICENTER"
    r"|(TRUE|MEAN)_ANOMALY|GM|MASS|(SOLAR_RAD|DRAG)_(AREA|COEFF)|COV_REF_FRAME|C[XYZ](_DOT)?_[XYZ](_DOT)?"
    r"|MAN_(EPOCH_IGNITION|DURATION|DELTA_MASS|REF_FRAME|DV_[123])|USER_DEFINED_\w+"
)
_SPACED_KEY = re.compile(r"([A-Z][A-Z_ ]{0,60}?)\s*=(.*)", re.IGNORECASE)  # TraCSS's own example has CENTER NAME
Lines = Iterator[kvn.KvnLine]


def drafts(text: str) -> Iterator[odm.OrbitFields | FormatError]:
    headers = list(_ANY_HEADER.finditer(text))
    line = text.count("\n", 0, headers[0].start()) + 1
    for header, (start, end) in zip(headers, pairwise([*(match.start() for match in headers), len(text)]), strict=True):
        draft = odm.OrbitFields(header[1].upper(), line)
        message = text[start:end]
        try:
            read = {"OEM": _oem, "OPM": _opm, "OCM": _ocm}.get(draft.form)
            if read is None:
                raise odm.other_message(draft.form, line)
            read(draft, kvn.lines(message, line), message.endswith("\n"))
            yield draft
        except FormatError as error:
            yield error
        line += message.count("\n")


def _field(line: kvn.KvnLine, otherwise: str = "") -> KeyValue:
    if line.field is None:
        raise FormatError(f"{quote(line.text)} is not KEY = value{otherwise}", line.number)
    return line.field


def _cut_short(number: int) -> FormatError:
    return FormatError("the file ends inside this line; it seems cut short", number)


def _opm(draft: odm.OrbitFields, content: Lines, ended: bool) -> None:
    for line in content:
        if line.text.upper() not in ("META_START", "META_STOP"):  # some programs write them here too
            field = _field(line)
            draft.add(field)
            if not _OPM_KEY.fullmatch(field.key):
                raise FormatError(f"{quote(field.key)} is no key of an OPM", line.number)
    last = draft.fields[-1]
    before = draft.fields[-3:-1]
    bare = not ended and not last.unit and last.key.endswith(("Z_DOT", "MAN_DV_3"))
    if bare and (any(field.unit for field in before) or seems_cut(last.value, [field.value for field in before])):
        raise _cut_short(last.line)


def _oem(draft: odm.OrbitFields, content: Lines, ended: bool) -> None:
    last_words: deque[str] = deque(maxlen=4)
    for line in content:
        number = line.number
        marker = line.text.upper()
        if marker == "META_START":
            fields = [_field(inner, " or META_STOP") for inner in _until("META_STOP", content, number)]
            draft.add_table(FieldSection(None, number, [], fields))
        elif not draft.tables:
            draft.add(_field(line, " or META_START"))
        elif marker == "COVARIANCE_START":
            _covariances(draft.tables[-1], _until("COVARIANCE_STOP", content, number))
            last_words.clear()
        else:
            time, *words = line.text.split(maxsplit=11)
            if len(words) not in (6, 9):
                cause = "expected a time, a position and a velocity, and at most an acceleration"
                raise FormatError(f"{quote(line.text)} has {len(words) + 1} values; {cause}", number)
            table = draft.tables[-1]
            table.add_state(table.time_tai_s(time, number), numbers(words, 1e3, number)[:6], number)
            last_words.append(words[-1])
    if last_words and not ended and (draft.tables[-1].stops_early or seems_cut(last_words.pop(), last_words)):
        raise _cut_short(number)


def _ocm(draft: odm.OrbitFields, content: Lines, _ended: bool) -> None:
    for line in content:
        name, _, edge = line.text.upper().partition("_")
        if name in ocm.BLOCKS and edge == "START":
            _fill(draft.add_block(name, line.number), _until(f"{name}_STOP", content, line.number))
        elif draft.blocks:
            raise FormatError(f"{quote(line.text)} is in no block, such as TRAJ_START to TRAJ_STOP", line.number)
        else:
            draft.add(_field(line, " or META_START"))


def _fill(block: ocm.OcmBlock, content: Lines) -> None:
    for line in content:
        if line.field:
            block.add(line.field)
        elif spaced := _SPACED_KEY.match(line.text):
            block.add(KeyValue(spaced[1].upper().replace(" ", "_"), spaced[2].strip(), None, line.number))
        else:
            block.add_row(DataLine(line.number, line.text))


def _until(marker: str, content: Lines, opened: int) -> Lines:
    for line in content:
        if line.text.upper() == marker:
            return
        yield line
    raise FormatError(f"{marker} is missing; the file may be cut short", opened)


def _covariances(table: StateTable, content: Lines) -> None:
    """Each matrix is its EPOCH, perhaps its COV_REF_FRAME, and six rows of one to six numbers."""
    keys: list[KeyValue] = []
    rows: list[list[float]] = []
    for line in content:
        number = line.number
        if not rows and (not keys or "=" in line.text):
            keys.append(_field(line, "; a covariance starts with its EPOCH"))
            if keys[-1].key not in ("EPOCH", "COV_REF_FRAME"):
                raise FormatError(f"{quote(keys[-1].key)} is no key of a covariance", number)
            continue
        if len(words := line.text.split(maxsplit=7)) != len(rows) + 1:
            raise FormatError(f"{quote(line.text)} is not row {len(rows) + 1} of a covariance's lower triangle", number)
        rows.append(numbers(words, 1e6, number))
        if len(rows) == 6:
            section = FieldSection(None, keys[0].line, [], keys)
            epoch = section.require("EPOCH")
            lower = [value for row in rows for value in row]
            time_tai_s = table.time_tai_s(epoch.value, epoch.line)
            table.add_covariance(time_tai_s, odm.covariance_frame(section), lower, epoch.line)
            keys = []
            rows = []
    if keys:
        raise FormatError(f"this covariance has {len(rows)} of its 6 rows", keys[0].line)
