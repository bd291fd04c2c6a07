"""The way in for an operator's own orbits. The format is told by content."""

from collections.abc import Iterator

from ccconsole.formats import limits
from ccconsole.formats.ephemeris import itc, odm_kvn, odm_xml
from ccconsole.formats.ephemeris.detect import syntax
from ccconsole.formats.ephemeris.records import Orbit, OrbitReading
from ccconsole.formats.rejections import FormatError, Rejection
from ccconsole.formats.text import clean, decode, quote


def read_orbits(data: bytes, name: str) -> OrbitReading:
    """Never raises, and gives at least one orbit or rejection. An ITC file's `name` says whose orbit it is."""
    orbits: list[Orbit] = []
    rejections: list[Rejection] = []
    for outcome in _outcomes(data, name):
        if isinstance(outcome, Orbit):
            orbits.append(outcome)
        elif len(rejections) < limits.MOST_LISTED_REJECTIONS:
            rejections.append(Rejection(clean(name), outcome.line or None, clean(outcome.cause)))
        else:
            rejections.append(Rejection(clean(name), outcome.line, "too many faults; the rest was not read"))
            break
    return OrbitReading(tuple(orbits), tuple(rejections))


def _outcomes(data: bytes, name: str) -> Iterator[Orbit | FormatError]:
    try:
        if len(data) > limits.LARGEST_FILE_BYTES:
            raise limits.too_large(len(data))
        text = decode(data).rstrip(" \t")
        form = syntax(text)
        if form is None:
            begins = f"it begins {quote(text.lstrip()[:200].partition(chr(10))[0])}" if text.strip() else "it is empty"
            raise FormatError(f"not an ephemeris: {begins}; expected a CCSDS OEM or OPM, or the modified ITC format")
        if form == "itc":
            yield itc.orbit(text, name)
            return
        drafts = (
            odm_kvn.drafts(text) if form == "kvn" else list(odm_xml.drafts(text)) or [FormatError("no <oem> or <opm>")]
        )
        for draft in drafts:
            try:
                yield from [draft] if isinstance(draft, FormatError) else draft.orbits()
            except FormatError as error:
                yield error
    except FormatError as error:
        yield error
    except Exception as error:  # one strange file must not stop the inbox
        yield FormatError(f"the reader failed with {type(error).__name__} {quote(str(error))}; please report this file")
