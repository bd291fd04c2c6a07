"""XML: the <cdm> of CCSDS 508.0 under any wrapper and in any namespace, and flat records such as Space-Track's."""

import re
from collections.abc import Iterator

from ccconsole.formats.cdm import flat
from ccconsole.formats.cdm.sections import MessageFields
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax import xml
from ccconsole.formats.syntax.fields import FieldList
from ccconsole.formats.text import line_before

START = re.compile(r"<(?i:\?xml\s|!DOCTYPE\s|(?:[\w.-]{1,60}:)?(?:cdm|ndm)[\s>])")
_SCHEMA = xml.XmlSchema(frozenset({"CDM"}), ("cdm", "ndm", "item", "row", "tracssCdm"), record_key="TCA")


def find(text: str, position: int) -> int | None:
    """Where the next document starts, at the start of a line or straight after a message in another syntax."""
    if text.find("<", position) < 0:
        return None
    if position == 0 and (opening := xml.OPENING.match(text)):
        return opening.start(1)
    for start in START.finditer(text, position):
        before = line_before(text, start.start())
        if not before.strip() or before.endswith("]"):
            return start.start()
    return None


def drafts(text: str, line: int) -> Iterator[MessageFields | FormatError]:
    records = 0
    for element in xml.elements(text, line, _SCHEMA):
        if isinstance(element, FormatError):
            yield element
            continue
        keys = {field.key for field in element.fields}
        if flat.is_record(keys):
            records += 1
            yield flat.draft(element.fields, element.text, element.line, "" if element.is_root else f"record {records}")
        elif element.key == "CDM" and keys:
            records += 1
            yield MessageFields(FieldList(element.fields), element.text, element.line)
        elif keys >= {"TCA", "MISS_DISTANCE"}:
            yield FormatError("these fields of a CDM are not inside a <cdm> element", element.line)
