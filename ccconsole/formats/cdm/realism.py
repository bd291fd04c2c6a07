"""The fields that qualify an object's covariance: the error of the density forecast, and the scale factor."""

import re
from functools import lru_cache

from ccconsole.formats import values
from ccconsole.formats.cdm.message import DensityError, ScaleFactor
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax.fields import FieldSection, KeyValue, split_unit

# Version 2.0 has these keys. Version 1.0 messages of the US Space Force have comments.
_SIGMA = "DENSITY_FORECAST_UNCERTAINTY"
_POSITION = "DCP_SENSITIVITY_VECTOR_POSITION"
_VELOCITY = "DCP_SENSITIVITY_VECTOR_VELOCITY"
_COMMENT_NAMES = {
    _SIGMA: re.compile("DCPDENSITYFORECASTUNCERTAINTY"),
    _POSITION: re.compile("DCPSENSITIVITYVECTOR(?:RTN)?POS(?:ITION)?"),
    _VELOCITY: re.compile("DCPSENSITIVITYVECTOR(?:RTN)?VEL(?:OCITY)?"),
}
_GREATEST_SIGMA = 100.0
_SCALE_KEYS = ("CSCALE_FACTOR", "CSCALE_FACTOR_MIN", "CSCALE_FACTOR_MAX")
_GREATEST_SCALE = 1e4


def density_field(comment: KeyValue) -> KeyValue | None:
    """A comment on the density error, as the field that version 2.0 has for it."""
    name, _, stated = comment.value.lstrip("= ").partition("=")
    key = _density_key(name[:80])
    if key is None:
        return None
    value, unit = split_unit(stated)
    return KeyValue(key, value, unit or comment.unit, comment.line)


@lru_cache(maxsize=64)
def _density_key(name: str) -> str | None:
    letters = re.sub("[^A-Z]", "", name.upper())
    return next((key for key, pattern in _COMMENT_NAMES.items() if pattern.fullmatch(letters)), None)


def density_error(section: FieldSection) -> tuple[DensityError | None, str | None]:
    """The object's density error; or, where its fields are half given or unreadable, why it has none."""
    try:
        if not (section.gives(_SIGMA) or section.gives(_POSITION) or section.gives(_VELOCITY)):
            return None, None
        sigma = section.magnitude(_SIGMA, values.PLAIN, _GREATEST_SIGMA)
        position_m = _vector(section, _POSITION, values.METRES)
        velocity_m_s = _vector(section, _VELOCITY, values.METRES_PER_S)
    except FormatError as error:
        return None, error.cause
    return DensityError(sigma, position_m + velocity_m_s), None


def _vector(section: FieldSection, key: str, units: values.Units) -> tuple[float, ...]:
    field = section.require(key)
    words = field.value.split(maxsplit=3)
    if len(words) != 3:
        raise section.error(field, "expected 3 numbers")
    try:
        return tuple([values.quantity(word, field.unit, units) for word in words])
    except ValueError as error:
        raise section.error(field, str(error)) from None


def scale_factor(section: FieldSection) -> ScaleFactor | None:
    """A factor of zero is absent."""
    factors = [section.amount(key, values.PLAIN, _GREATEST_SCALE) or None for key in _SCALE_KEYS]
    return ScaleFactor(*factors) if any(factors) else None
