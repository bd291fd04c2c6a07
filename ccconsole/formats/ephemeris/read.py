"""Detects the format of an ephemeris, and reads it. Only the reading imports numpy."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from ccconsole.formats import unread
from ccconsole.formats.containers import html
from ccconsole.formats.documents import HEAD_BYTES, InputDocument
from ccconsole.formats.rejections import FormatError, UnrecognisedContent
from ccconsole.formats.text import decode, quote, wide_encoding

if TYPE_CHECKING:
    from ccconsole.formats.ephemeris.records import Orbit

_CDM_MARKS = (b"_CDM_VERS", b"_cdm_vers", b"<cdm", b":cdm ")
_FIRST_MESSAGE = re.compile(
    r"^[^\S\n]*+CCSDS_(?P<kvn>[A-Z]{3})_VERS[^\S\n]*+="
    r"|<(?:[\w.-]{1,60}:)?(?P<xml>oem|opm|ocm|omm|cdm)[\s>]"
    r"|^[^\S\n]*+(?P<stk>stk\.v\.\d|BEGIN[^\S\n]++Ephemeris\b)"
    r"|^[^\S\n]*+(?P<space_force>(?:19|20|21)?\d\d[0-3]\d\d[0-2]\d[0-5]\d[0-6]\d"
    r"|\d{4}/\d\d?/\d\d?[^\S\n]++\d\d?:\d\d:\d\d)(?:\.\d*+)?(?:[^\S\n]++[-+.\d]\S*+){6}[^\S\n]*+$",
    re.IGNORECASE | re.MULTILINE,
)


def detect(document: InputDocument) -> bool:
    """False for a document that also contains a CDM, so that the fault of a damaged CDM is always reported."""
    if _first_message(document.head()) is None:
        return False
    wide = wide_encoding(document.data)
    whole = document.data.decode(wide, "replace").encode() if wide else document.data
    return not any(mark in whole for mark in _CDM_MARKS)


def read(document: InputDocument) -> Iterator["Orbit | FormatError"]:
    file_name = re.split(r"[/\\]", document.name)[-1]
    for outcome in _outcomes(document):
        yield outcome if isinstance(outcome, FormatError) else replace(outcome, file_name=file_name)


def _outcomes(document: InputDocument) -> Iterator["Orbit | FormatError"]:
    text = decode(document.data).rstrip(" \t")
    first = _first_message(text)
    if first is None:
        first_line = text.lstrip()[:200].partition("\n")[0]
        begins = f"it begins {quote(first_line)}" if first_line else "it is empty"
        expected = "expected a CCSDS OEM, OPM or OCM, an STK .e file, or a Space Force layout"
        raise UnrecognisedContent(f"not an ephemeris: {begins}; {unread.way_out(text, html.is_page(text), expected)}")
    from ccconsole.formats.ephemeris import odm_kvn, odm_xml, space_force, stk

    if first["space_force"]:
        yield space_force.orbit(text, document.name)
        return
    if first["stk"]:
        yield stk.orbit(text)
        return
    for draft in odm_kvn.drafts(text) if first["kvn"] else odm_xml.drafts(text):
        try:
            yield from [draft] if isinstance(draft, FormatError) else draft.orbits()
        except FormatError as error:
            yield error


def _first_message(text: str) -> re.Match[str] | None:
    """The start of the first message in the text, if that message is an ephemeris."""
    first = _FIRST_MESSAGE.search(text, 0, HEAD_BYTES)
    ccsds = first and (first["kvn"] or first["xml"])
    return None if ccsds and ccsds.upper() not in ("OEM", "OPM", "OCM") else first
