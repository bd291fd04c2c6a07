"""An object's covariance, from whichever of the CDM's three forms it comes in, and the names of frames."""

import re

from ccconsole.formats import values
from ccconsole.formats.cdm.message import Covariance
from ccconsole.formats.syntax.fields import FieldSection, KeyGroup

_UNITS = (values.SQUARE_METRES, values.SQUARE_METRES_PER_S, values.SQUARE_METRES_PER_S2)
_FRAMES = {"EME2000": "EME2000", "J2000": "EME2000", "GCRF": "GCRF", "ICRF": "GCRF", "ITRF": "ITRF", "TEME": "TEME"}
_REALISATION = re.compile(r"(?:(?<=^ITRF)|(?<=^ICRF))\d+$")
_ORTHONORMAL_WITHIN = 2e-3  # eigenvectors may be rounded to three decimals


def _terms(position: str) -> KeyGroup:
    axes = (*position, *(f"{axis}DOT" for axis in position))
    places = [(row, column) for row in range(6) for column in range(row + 1)]
    return KeyGroup(
        tuple(f"C{axes[row]}_{axes[column]}" for row, column in places),
        tuple(_UNITS[row // 3 + column // 3] for row, column in places),
    )


RTN_TERMS = _terms("RTN")
XYZ_TERMS = _terms("XYZ")


def frame(section: FieldSection, key: str) -> str:
    word = section.word(key)
    name = _FRAMES.get(word) or _FRAMES.get(_REALISATION.sub("", re.sub("[-_ ]", "", word)))
    if name is None:
        raise section.error(section.require(key), "expected EME2000, GCRF, ITRF or TEME")
    return name


def covariance(section: FieldSection, first: FieldSection) -> Covariance | None:
    """RTN where the object has it, else XYZ, else sigmas with eigenvectors. `first` is the message's OBJECT1."""
    if lower := _triangle(section, first, RTN_TERMS):
        return Covariance("RTN", lower)
    if lower := _triangle(section, first, XYZ_TERMS):
        if section.find("ALT_COV_REF_FRAME"):
            return Covariance(frame(section, "ALT_COV_REF_FRAME"), lower)
        section.note(f"ALT_COV_REF_FRAME of {section.name} is missing; its XYZ covariance is taken in REF_FRAME")
        return Covariance(frame(section, "REF_FRAME"), lower)
    return _from_eigenvectors(section) if section.find("CSIG3EIGVEC3") else None


def _triangle(section: FieldSection, first: FieldSection, terms: KeyGroup) -> tuple[float, ...]:
    """The position block, with the velocity rows if all three are there. Rows 7 to 9 play no part."""
    if lower := section.whole(terms):
        return lower
    if not any(map(section.find, terms.keys[:6])):
        return ()
    size = _size(section, terms)
    if size in (10, 15) and size != _size(first, terms):
        size = 21  # more likely a file cut short than a 4x4 or 5x5 matrix, so ask for the rest
    lower = section.numbers(terms, size)
    return lower if size == 21 else lower[:6]


def _size(section: FieldSection, terms: KeyGroup) -> int:
    """The number of terms up to the end of the last row that has any."""
    for start, end in ((15, 21), (10, 15), (6, 10)):
        if any(map(section.find, terms.keys[start:end])):
            return end
    return 6


def _from_eigenvectors(section: FieldSection) -> Covariance | None:
    """Three sigmas, then the unit vector of each: the covariance is the sum of sigma**2 v v'."""
    field = section.require("CSIG3EIGVEC3")
    words = field.value.split(maxsplit=12)
    if len(words) != 12:
        raise section.error(field, "expected 3 sigmas and 3 eigenvectors, 12 numbers in all")
    try:
        sigmas_m = [values.quantity(word, field.unit, values.METRES) for word in words[:3]]
        vectors = [[values.quantity(word, None, values.PLAIN) for word in words[at : at + 3]] for at in (3, 6, 9)]
    except ValueError as error:
        raise section.error(field, str(error)) from None
    pairs = [(row, column) for row in range(3) for column in range(row + 1)]
    skew = max(abs(sum(a * b for a, b in zip(vectors[i], vectors[j], strict=True)) - (i == j)) for i, j in pairs)
    if min(sigmas_m) < 0 or skew > _ORTHONORMAL_WITHIN:
        raise section.error(field, "expected sigmas of 0 or more, then unit vectors at right angles")
    if not section.find("ALT_COV_REF_FRAME"):
        section.note(f"CSIG3EIGVEC3 of {section.name} is not used: no ALT_COV_REF_FRAME gives its vectors' frame")
        return None
    name = "RTN" if section.word("ALT_COV_REF_FRAME") == "RTN" else frame(section, "ALT_COV_REF_FRAME")
    axes = list(zip(sigmas_m, vectors, strict=True))
    return Covariance(name, tuple(sum(sigma**2 * v[i] * v[j] for sigma, v in axes) for i, j in pairs))
