"""A warning in prose, such as a provider's e-mail: a TCA and a miss in RTN, with no message.

Prose has no fixed layout, so what is found here is never stored. It fills in the form for a short notice, which the
operator checks.
"""

import re
from datetime import datetime

from ccconsole.formats import values
from ccconsole.formats.rejections import NoticeInProse, ProseNotice

_LONGEST_TEXT = 2**14
_TCA = re.compile(r"\bTCA\b|closest\s++approach", re.IGNORECASE)
_CLOCK = r"(?P<clock>\d\d?:\d\d(?::\d\d(?:\.\d{1,9})?)?)"
_MONTH = r"(?P<month>jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_DATE_FORMS = (
    r"(?P<date>\d{4}[-/](?:\d\d?[-/]\d\d?|\d{3})|\d\d?\.\d\d?\.\d{4})",
    rf"(?P<day>\d\d?)[ -]?{_MONTH}[ -]?(?P<year>\d{{4}})",
    rf"{_MONTH} (?P<day>\d\d?),? (?P<year>\d{{4}})",
)
_TIMES = [
    re.compile(pattern, re.IGNORECASE)
    for date in _DATE_FORMS
    for pattern in (rf"\b{date}(?:T|,?\s{{1,3}}(?:at\s)?){_CLOCK}", rf"\b{_CLOCK} ?(?:Z|UTC)?,?\s(?:on\s)?{date}")
]
_AXES = (
    r"(?P<R>\bradial(?:ly)?\b|(?-i:\bd?R(?= ?[=:])))",
    r"(?P<T>\b(?:in|along)[- ]?track\b|\btransverse\b|\btangential\b|(?-i:\bd?[TI](?= ?[=:])))",
    r"(?P<N>\bcross[- ]?track\b|\bout[- ]of[- ]plane\b|\bnormal\b|(?-i:\bd?[NC](?= ?[=:])))",
)
_AXIS = f"(?:{'|'.join(_AXES)})"
_LENGTH = (
    r"(?P<number>[-+\u2212]?[0-9]{1,9}(?:[.,][0-9]{1,9})?) ?\[?(?P<unit>km|kilomet(?:er|re)s?|met(?:er|re)s?|m)\b(?!/)"
)
_AXIS_FIRST = re.compile(rf"{_AXIS}(?:[^\d\n,;]|[123][- ]?sigma|\n(?=[-+\d])){{0,60}}?{_LENGTH}", re.IGNORECASE)
_LENGTH_FIRST = re.compile(rf"(?<![\w.,]){_LENGTH}[ \n]\(?(?:in the )?{_AXIS}(?![^\n,;.]{{0,40}}[:=])", re.IGNORECASE)
_LISTED = re.compile(
    r"(?:\bR\W{0,2}[TI]\W{0,2}[NC]\b|\bUVW\b|radial\W{1,3}(?:in|along)[- ]?track\W{1,3}cross[- ]?track)[^\d\n]{0,30}?"
    + r"(?: ?k?m)?[,/; ]{1,3}".join([r"([-+\u2212]?[0-9]{1,9}(?:\.[0-9]{1,9})?)"] * 3)
    + r"\)? ?\[?(k?)m",
    re.IGNORECASE,
)
_MEANING = re.compile(r"(?P<sigma>error|sigma|uncertaint|deviation)|miss|separation|relative", re.IGNORECASE)
_ROLE = re.compile(r"\b(?:(?P<primary>primary)|secondary)\b", re.IGNORECASE)
_NUMBER_OF_OBJECT = re.compile(
    r"(?:\b(?:SCC|NORAD|SATNO|catalog(?:ue)?|object)\b(?: (?:CAT )?(?:ID|number|no\.?))?[ #:]{1,4}|[(#])(\d{1,9})\b"
    r"(?![-./:]\d| ?k?m\b|-?sigma)",
    re.IGNORECASE,
)


def find(text: str) -> NoticeInProse | None:
    """The rejection for a text that has a TCA and at least one component of a miss."""
    text = text[:_LONGEST_TEXT].replace("\u00a0", " ")
    mentions = [mention.start() for mention in _TCA.finditer(text)]
    if not mentions:
        return None
    lengths: dict[str, dict[str, float]] = {"miss": {}, "primary": {}, "secondary": {}}
    for position, axis, length_m in _components(text):
        lengths[_meaning(text[:position])].setdefault(axis, length_m)
    if not lengths["miss"]:
        return None
    numbers = (match[1] for match in _NUMBER_OF_OBJECT.finditer(text) if len(match[1]) > 2 or match[0][0] in "SN#")
    miss_m, *sigmas_m = (tuple(map(found.get, "RTN")) for found in lengths.values())
    object_ids = tuple(dict.fromkeys(map(values.object_id, numbers)))[:2]
    return NoticeInProse(ProseNotice(object_ids, _tca(text, mentions), miss_m, *sigmas_m))


def _components(text: str) -> list[tuple[int, str, float]]:
    """The position, the axis and the value of each length, by the wording that finds the most of them."""
    readings = [
        [
            (
                match.start("number"),
                next(axis for axis in "RTN" if match[axis]),
                _metres(match["number"], match["unit"]),
            )
            for match in pattern.finditer(text)
        ]
        for pattern in (_AXIS_FIRST, _LENGTH_FIRST)
    ]
    listed = [
        (match.start(place), axis, _metres(match[place], match[4]))
        for match in _LISTED.finditer(text)
        for place, axis in enumerate("RTN", 1)
    ]
    return max(*readings, listed, key=len)


def _metres(number: str, unit: str) -> float:
    """A comma before three digits marks thousands of metres. Any other is a decimal mark."""
    is_km = unit.lower().startswith("k")
    is_thousands = not is_km and len(number.partition(",")[2]) == 3
    return values.quantity(number.replace(",", "" if is_thousands else "."), "km" if is_km else "m", values.METRES)


def _meaning(before: str) -> str:
    """Whether a length is the miss, or a sigma of one of the objects, by the last words that say so."""
    meanings = list(_MEANING.finditer(before))
    if not meanings or not meanings[-1]["sigma"]:
        return "miss"
    roles = list(_ROLE.finditer(before))
    return "primary" if not roles or roles[-1]["primary"] else "secondary"


def _tca(text: str, mentions: list[int]) -> datetime | None:
    """The time that follows a mention of the TCA most closely."""
    candidates = [
        (match.start() - mention, index, match)
        for mention in mentions[:20]
        for index, pattern in enumerate(_TIMES)
        if (match := pattern.search(text, mention, mention + 200))
    ]
    if not candidates:
        return None
    parts = min(candidates, key=lambda candidate: candidate[:2])[2].groupdict()
    date = parts.get("date") or f"{parts['day']} {parts['month']} {parts['year']}"
    try:
        return values.instant(f"{date} {parts['clock']}")
    except ValueError:
        return None
