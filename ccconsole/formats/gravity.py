"""A gravity field from a file: the bare table of EGM96 and EGM2008, or an ICGEM gfc file."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from ccconsole.astro.arrays import Array
from ccconsole.astro.propagator.geopotential import EGM_MU_M3_S2, EGM_RADIUS_M, GravityField
from ccconsole.formats import limits, values
from ccconsole.formats.containers import archives
from ccconsole.formats.rejections import FormatError, UnrecognisedContent
from ccconsole.formats.text import clean, decode, lines, quote

HIGHEST_DEGREE = 70
_STATIC = ("gfc", "gfct")
_CHANGING = ("trnd", "dot", "acos", "asin")
_EARTH_C20 = -4.8417e-4
_NumberedWords = tuple[int, list[str]]  # a line's number and its words


def read_gravity(data: bytes, degree: int = 21) -> GravityField:
    """The field up to `degree`, or as far as the file goes. Terms that change with time are left out.

    The file may be packed in an archive. Raises FormatError.
    """
    if not 2 <= degree <= HIGHEST_DEGREE:
        raise FormatError(f"the degree of the gravity field must be from 2 to {HIGHEST_DEGREE}")
    if len(data) > limits.LARGEST_FILE_BYTES:
        raise limits.too_large(len(data))
    if not archives.is_archive(data):
        return _field(data, degree)
    archives.survey(data, 1, limits.UnpackingBudget())
    fields = list(_packed_fields(data, degree, 1))
    if len(fields) != 1:
        raise FormatError(f"the archive contains {len(fields)} gravity fields; expected one")
    return fields[0]


def _packed_fields(data: bytes, degree: int, depth: int) -> Iterator[GravityField]:
    """Other files in the archive, such as a description of the model, are ignored."""
    if depth > limits.DEEPEST_ARCHIVE:
        raise limits.archives_too_deep()
    for name, body in archives.files(data):
        try:
            if isinstance(body, FormatError):
                raise body
            yield from _packed_fields(body, degree, depth + 1) if archives.is_archive(body) else [_field(body, degree)]
        except UnrecognisedContent:
            continue
        except FormatError as error:
            raise (error.within(f"member {quote(name, 120)}") if name else error) from None


def _field(data: bytes, degree: int) -> GravityField:
    text = decode(data)
    header, rows = _header((number, words) for number, line in enumerate(lines(text), 1) if (words := line.split()))
    terms = np.full((2, degree + 1, degree + 1), np.nan)
    terms[:, :2] = 0.0
    width = 0
    for number, words in rows:
        if words[0].lower() in _CHANGING or words[0].startswith("#"):
            continue
        n, m, cosine, sine = _term(number, words[words[0].lower() in _STATIC :])
        if len(words) < width and not text.endswith("\n") and next(rows, None) is None and n <= degree:
            raise FormatError("the last line seems cut short", number)
        width = len(words)
        if 2 <= n <= degree:
            if not np.isnan(terms[0, n, m]) and words[0].lower() != "gfct":  # those repeat for each span of years
                raise FormatError(f"degree {n} order {m} is given twice", number)
            terms[:, n, m] = cosine, sine
            if n == m == degree and not np.isnan(np.tril(terms[0])).any():
                break
    cosines, sines = _complete(terms, int(_constant(header, "max_degree", 2, 2, 1e5)))
    name = clean(" ".join(header["modelname"][1])[:60]) if "modelname" in header else "EGM"
    mu_m3_s2 = _constant(header, "gravity_constant", EGM_MU_M3_S2, 3.9859e14, 3.9861e14)
    return GravityField(name, cosines, sines, mu_m3_s2, _constant(header, "radius", EGM_RADIUS_M, 6.37e6, 6.39e6))


def _header(rows: Iterator[_NumberedWords]) -> tuple[dict[str, _NumberedWords], Iterator[_NumberedWords]]:
    """The keys above the first coefficient, and the rows from it on."""
    header: dict[str, _NumberedWords] = {}
    in_head = False
    for number, words in rows:
        key = words[0].lower()
        in_head = (in_head or key in ("begin_of_head", "product_type")) and not key.startswith("end_of_head")
        is_table = len(words) >= 4 and key.isdecimal() and words[1].isdecimal() and "." in words[2] + words[3]
        if not in_head and (key in _STATIC or is_table):
            if "norm" in header and header["norm"][1][:1] != ["fully_normalized"]:
                raise FormatError("the coefficients must be fully normalised", header["norm"][0])
            return header, chain([(number, words)], rows)
        if key in ("modelname", "earth_gravity_constant", "gravity_constant", "radius", "max_degree", "norm"):
            header[key.removeprefix("earth_")] = number, words[1:]
    raise UnrecognisedContent("no gravity field: expected lines of degree, order, C and S, as in an EGM or ICGEM file")


def _term(number: int, words: list[str]) -> tuple[int, int, float, float]:
    try:
        n, m = map(int, words[:2])
        cosine, sine = (values.quantity(word, None, values.PLAIN) for word in words[2:4])
    except (ValueError, IndexError):
        raise FormatError(f"{quote(' '.join(words))} is not degree, order, C and S", number) from None
    if not 0 <= m <= n:
        raise FormatError(f"there is no order {m} of degree {n}", number)
    if (n, m) == (2, 0) and abs(cosine / _EARTH_C20 - 1) > 1e-3:
        raise FormatError(f"C20 is {cosine:g}; the Earth's, fully normalised, is {_EARTH_C20:g}", number)
    largest = abs(sine) if (n, m) == (2, 0) else max(abs(cosine), abs(sine))
    if n >= 2 and largest > 1e-4 / n**2:  # ten times Kaula's rule
        raise FormatError(f"degree {n} order {m} is far too large for the Earth", number)
    return n, m, cosine, sine


def _complete(terms: Array, promised: int) -> Array:
    """Up to the highest degree that has any term, and the degree that the header promises, none may be missing."""
    given = ~np.isnan(terms[0])
    size = max(int(np.flatnonzero(given.any(axis=1))[-1]), promised) + 1
    if len(missing := np.argwhere(np.tril(~given[:size, :size]))):
        raise FormatError("degree {} order {} is missing; the file may be cut short".format(*missing[0]))
    return np.asarray(np.nan_to_num(terms[:, :size, :size]))


def _constant(header: dict[str, _NumberedWords], key: str, default: float, low: float, high: float) -> float:
    if key not in header:
        return default
    number, words = header[key]
    try:
        if low <= (value := values.quantity("".join(words[:1]), None, values.PLAIN)) <= high:
            return value
    except ValueError:
        pass  # reported below
    raise FormatError(f"{key} is {quote(' '.join(words))}; expected {low:g} to {high:g}, in SI units", number)
