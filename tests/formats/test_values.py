"""Every unit of every table, against its value in SI worked out from its spelling."""

import re
from fractions import Fraction

import pytest

from ccconsole.formats import values
from ccconsole.formats.elements import omm
from ccconsole.formats.ephemeris import odm
from tests.formats.samples import edited, only

# Angles and mean motions stay in degrees and in revolutions a day until the element set is made.
BASES = {"km": 1000, "cm": Fraction(1, 100), "h": 3600, "d": 86400, "day": 86400, "days": 86400}
BASES |= dict.fromkeys(["m", "s", "kg", "w", "deg", "degrees", "\u00b0", "1", "-", "er", "earthradii"], 1)
WHOLE = {"rev/day": 1, "rev/d": 1, "revs/day": 1, "n/a": 1}


def tables(found):
    """The tables of units anywhere in a module's constants."""
    if isinstance(found, dict) and found and all(isinstance(factor, values.Factor) for factor in found.values()):
        yield found
    elif isinstance(found, dict | tuple):
        for inner in found.values() if isinstance(found, dict) else found:
            yield from tables(inner)


CONSTANTS = [
    constant
    for module in (values, omm, odm)
    for name, constant in vars(module).items()
    if name.isupper() and name not in ("_FULL_WIDTH", "_SIGNS", "_SPELLING")
]
TABLES = list({id(table): table for table in tables(tuple(CONSTANTS))}.values())


def in_si(unit, table):
    if unit == "%":
        return 1 if table is values.PERCENT else Fraction(1, 100)
    if unit in WHOLE:
        return WHOLE[unit]
    factor = Fraction(1)
    for divides, base, power in re.findall(r"(/?)([^/*]+)(?:\*\*(\d))?", unit):
        factor *= Fraction(BASES[base]) ** (int(power or 1) * (-1 if divides else 1))
    return factor


def test_every_unit_of_every_table_has_its_value_in_si():
    assert len(TABLES) >= 19
    for table in TABLES:
        for unit in table:
            assert values.quantity("2.5", unit, table) == float(Fraction(5, 2) * in_si(unit, table)), unit


@pytest.mark.parametrize(
    ("key", "unit", "index"), [("CT_R", "km**2", 1), ("CRDOT_R", "km**2/s", 6), ("CTDOT_RDOT", "km**2/s**2", 13)]
)
def test_a_covariance_term_in_kilometres_is_a_million_times_that_in_metres(key, unit, index):
    assert only(edited(**{key: f"2e-9 [{unit}]"})).objects[1].covariance.lower[index] == 0.002
