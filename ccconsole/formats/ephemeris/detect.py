"""Whether a file is an ephemeris, from its first lines. This module is light enough to ask of every file."""

import re
from typing import Literal

from ccconsole.formats.containers import archives, mail
from ccconsole.formats.text import wide_encoding

Syntax = Literal["kvn", "xml", "itc"]
_HEAD = 2**14
_FIRST_MESSAGE = re.compile(
    r"^[^\S\n]*+CCSDS_(?P<kvn>[A-Z]{3})_VERS[^\S\n]*+="
    r"|<(?:[\w.-]{1,60}:)?(?P<xml>oem|opm|omm|cdm)[\s>]"
    r"|^[^\S\n]*+(?P<itc>19|20|21)\d{11}(?:\.\d*+)?(?:[^\S\n]++[-+.\d]\S*+){6}[^\S\n]*+$",
    re.IGNORECASE | re.MULTILINE,
)


def looks_like_ephemeris(data: bytes) -> bool:
    """True for an OEM, an OPM or a modified ITC file, sound or damaged. Archives and mails are not opened.

    A file that also holds a conjunction message is not one, so that the message is never routed away.
    """
    wide = wide_encoding(data)
    head = data[:_HEAD].decode(wide or "utf-8", "replace").replace("\ufeff", "").replace("\r", "\n")
    if syntax(head) is None or mail.is_mail(data) or archives.is_archive(data):
        return False
    whole = data.decode(wide, "replace").encode() if wide else data
    return not any(mark in whole for mark in (b"_CDM_VERS", b"_cdm_vers", b"<cdm", b":cdm "))


def syntax(text: str) -> Syntax | None:
    first = _FIRST_MESSAGE.search(text, 0, _HEAD)
    if first is None or (first["kvn"] or first["xml"] or "OEM").upper() not in ("OEM", "OPM"):
        return None
    return "kvn" if first["kvn"] else "xml" if first["xml"] else "itc"
