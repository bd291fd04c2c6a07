"""The OEM, the OPM and the OCM as XML: alone or in an <ndm>, in any namespace."""

from collections.abc import Iterator

from ccconsole.formats.ephemeris import ocm, odm
from ccconsole.formats.ephemeris.table import DataLine
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax import xml
from ccconsole.formats.syntax.fields import FieldSection

_MESSAGES = ("OEM", "OPM", "OCM")
_OTHER_MESSAGES = ("CDM", "OMM")
_BLOCKS = ("METADATA", "STATEVECTOR", "COVARIANCEMATRIX")
_OCM_BLOCKS = {"METADATA": "META", **{name: name for name in ocm.BLOCKS if name != "META"}}
_SCHEMA = xml.XmlSchema(frozenset({*_MESSAGES, *_OTHER_MESSAGES, *_BLOCKS, *_OCM_BLOCKS}), _MESSAGES)


def drafts(text: str) -> Iterator[odm.OrbitFields | FormatError]:
    current: xml.XmlElement | None = None
    draft: odm.OrbitFields | None = None  # of the current message; None after a fault in it
    for element in xml.from_first_tag(text, _SCHEMA):
        if isinstance(element, FormatError):
            yield element
            continue
        if element.key in _OTHER_MESSAGES:
            yield odm.other_message(element.key, element.line)
        message = element if element.key in _MESSAGES else element.group
        if message is None or message.key not in _MESSAGES:
            continue
        if message is not current:
            current = message
            draft = odm.OrbitFields(message.key, message.line)
        if draft is None:
            continue
        try:
            _add(draft, element)
        except FormatError as error:
            draft = None
            yield error
        if draft and element is message:
            yield draft


def _add(draft: odm.OrbitFields, element: xml.XmlElement) -> None:
    fields = [field for field in element.fields if field.key != "COMMENT"]
    if draft.form == "OEM" and element.key in _BLOCKS:
        _add_block(draft, element.key, FieldSection(None, element.line, [], fields))
    elif draft.form == "OCM" and element.key in _OCM_BLOCKS:
        block = draft.add_block(_OCM_BLOCKS[element.key], element.line)
        for field in fields:
            if field.key != f"{block.name}LINE":
                block.add(field)
            elif field.value:
                block.add_row(DataLine(field.line, field.value))
    else:
        for field in fields:
            draft.add(field)


def _add_block(draft: odm.OrbitFields, key: str, block: FieldSection) -> None:
    if key == "METADATA":
        draft.add_table(block)
        return
    if not draft.tables:
        raise FormatError("the segment's <metadata> must come before its data", block.line)
    table = draft.tables[-1]
    epoch = block.require("EPOCH")
    time_tai_s = table.time_tai_s(epoch.value, epoch.line)
    if key == "STATEVECTOR":
        table.add_state(time_tai_s, odm.state(block), block.line)
    else:
        table.add_covariance(time_tai_s, *odm.covariance(block), block.line)
