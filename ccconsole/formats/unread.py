"""What a file is, when it is none of the formats that are read."""

import re

from ccconsole.formats.documents import InputDocument
from ccconsole.formats.rejections import UnsupportedFormat

_AS_OEM = "convert it to a CCSDS OEM"
# The mark of each format, its name, and the way out.
_FORMATS = (
    (r"\A\s*+[Hh]1 +CPF\b", "an ILRS prediction (CPF)", _AS_OEM),
    (r"\A\s*+#[a-d][PV] ?\d{4} ", "a precise orbit (SP3)", _AS_OEM),
    (r"^[\d ]{0,20}+GIIRV", "an Improved Inter-Range Vector (IIRV)", "convert it to a CCSDS OPM or OEM"),
    (r"\A(?:DAF/SPK|NAIF/DAF)", "a SPICE kernel (SPK)", _AS_OEM),
    (r"^\W{0,5}SP VECTOR/COVARIANCE MESSAGE", "a Vector Covariance Message (VCM)", "convert it to a CCSDS OPM"),
    (r"\A.{40,62}RINEX VERSION", "GNSS data (RINEX)", "determine the orbit from it, and write that as a CCSDS OEM"),
    (
        r"(?i:<(?:\w{1,60}:)?(?:CSM|Conjunction_?Summary_?Message)[\s>]|^\s{0,9}(?:\w{1,9}_)?CSM_VERS"
        r"|\A\W{0,200}(?:\w{1,20} ){0,3}Conjunction Summary Message\b|^\W{0,60}Conjunction Summary Message\W{0,60}$)",
        "a Conjunction Summary Message (CSM), which was retired for the CDM",
        "ask for the CDM, or type it as a short notice with N in the console",
    ),
)
_MARKS = [(re.compile(mark, re.MULTILINE), name, way_out) for mark, name, way_out in _FORMATS]
_SERVER_WORDS = re.compile(
    r"\A\W{0,9}(?:\w{1,20} )?error|(?:server|proxy|http|internal) error|error\W{1,3}[45]\d\d|error (?:has )?occurred"
    r"|\"error\w{0,9}\" ?:|denied|forbidden|unauthori[sz]ed|not found|no (?:\w+ ){0,2}found|unavailable"
    r"|bad (?:gateway|request)|timed? ?out|log(?:ged)? ?in\b|sign ?in\b|rate limit|too many requests|invalid query"
    r"|has not updated|(?:for|under|scheduled) maintenance|captcha|just a moment|moved permanently"
    r"|\A\W{0,9}(?:HTTP\S{0,9} )?[45]\d\d +[a-z]",
    re.IGNORECASE,
)
_LONGEST_REPLY = 2000


def known_format(document: InputDocument) -> UnsupportedFormat | None:
    head = document.head()
    for mark, name, way_out in _MARKS:
        if mark.search(head):
            return UnsupportedFormat(f"this is {name}, a format that ccconsole does not read; {way_out}")
    return None


def way_out(text: str, is_page: bool, otherwise: str) -> str:
    """The advice for a text that is not recognised. A server's refusal is short, or opens a web page."""
    opening = " ".join(text[: 20 * _LONGEST_REPLY].split())
    if (is_page or len(opening) < _LONGEST_REPLY) and _SERVER_WORDS.search(opening, 0, _LONGEST_REPLY):
        return "it seems to be a failed download, so fetch it again"
    return otherwise
