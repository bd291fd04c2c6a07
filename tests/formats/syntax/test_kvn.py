"""Values read directly from KVN lines equal those read field by field, with the same notes and errors."""

import re
from decimal import Decimal
from random import Random

import pytest

from ccconsole.formats import values
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.formats.read import read_bytes
from ccconsole.formats.syntax.fields import FieldSection
from ccconsole.formats.syntax.kvn import KvnFields
from tests.formats import samples
from tests.formats.samples import random_message
from tests.reference import DATA, needs_data

KVN = samples.KVN.replace("\u00c9", "E")
VALUES = [
    *("", "NaN", "nan", "N/A", "none", "inf", "-0", "0", "-3", "+3.", ".5", "1e", "1e+", "1D3", "1_0", "1,5", "0x10"),
    *(
        "1e29",
        "9e60",
        "1e300",
        "1e-400",
        "1e0001",
        "9" * 30,
        "9" * 40 + "e25",
        "1.2.3",
        "1 2",
        "5 km",
        "5 %",
        "\u22125",
    ),
    *(
        "\uff15",
        "\u0665",
        "101",
        "20000",
        "a\tb",
        "a\x1bb",
        "x" * 250,
        "a = b",
        "A [B]",
        "25,544",
        "OBJECT1",
        "OBJECT2",
    ),
    *("object 2", "ITRF-93", "teme", "MARS", "DEFAULT", "YES", "2026-04-31T00:00:00", "2026-071T01:02:03", "TAI"),
]
UNITS = [
    *("", "[m]", "[km]", "[KM]", "[cm]", "[km/s]", "[m/sec]", "[m**2]", "[km**2]", "[m^2]", "[m**2/s]", "[d]", "[%]"),
    *("[W/kg]", "[furlong]", "[", "[]", "[ m ]", "[m", "[m] x", "[m][m]", "]", "\t", "\xa0"),
]
LINES = [
    *(
        "",
        " ",
        "# note",
        "# X = 1",
        "prose",
        "= 5",
        "X",
        "CN_N",
        "[m]",
        "5 [km]",
        "COMMENT",
        "COMMENT_X = 1",
        "> X = 1",
    ),
    *("COMMENT HBR = 7", "COMMENT HBR = 8 [m]", "comment hbr: 9 m", "COMMENT =HBR = 6", "COMMENT HBR", "COMMENTHBR=4"),
    *("COMMENT HBR = x", "COMMENT \xa0HBR = 3", "COMMENT HBR\t= 2", "COMMENT Exclusion Volume Radius = 2 [km]"),
    *("COMMENT Operator Hard Body Radius: 3", "COMMENT EXCLUSION_VOLUME_RADIUS = NaN", "EXCLUSION_VOLUME_RADIUS = 4"),
    *("HBR = 11", "OBJECT = OBJECT1", "OBJECT = OBJECT2", "x = 1", "TIME_SYSTEM = TAI", "ORBIT_CENTER = MOON"),
    *("RCS = LARGE", "RCS = 0.5", "SEDR = -1", "SEDR = 2 [W/kg]", "TIME_LASTOB_END = soon", "CX_X = 1", "SAT1_X = 1"),
    *("COMMENT [x]CCSDS_CDM_VERS = 1.0", "COMMENT [x]<cdm>", "COMMENT,SAT_1_ID,SAT_2_ID,TCA", "COMMENT \0\0\0"),
    *("CCSDS_CDM_VERS = 1.0", "CCCONSOLE_NOTICE = 1", "COLLISION_PROBABILITY = 1e-3 1e-4", " " * 210 + "HBR = 3"),
]


def mutated(text, rng):
    lines = text.split("\n")
    for _ in range(rng.choice([1, 1, 2, 4])):
        at, other = rng.randrange(len(lines)), rng.randrange(len(lines))
        left, sign, right = lines[at].partition("=")
        value, bracket, unit = right.partition("[")
        place = rng.randint(0, len(lines[at]))
        boundary = rng.choice([at for at, line in enumerate(lines) if re.match("OBJECT *=", line)] or [0])
        match rng.randrange(12):
            case 0 | 1 | 2:
                lines[at] = f"{left}{sign} {rng.choice(VALUES)} {bracket}{unit}"
            case 3 | 4:
                lines[at] = f"{left}{sign}{value}{rng.choice(UNITS)}"
            case 5:
                lines.insert(at + 1, rng.choice(LINES))
            case 6:
                lines.insert(rng.choice([boundary, boundary + 1, len(lines) - 1]), rng.choice(LINES))
            case 7:
                del lines[at : at + rng.choice([1, 1, 6, 15])]
            case 8:
                lines.insert(other, lines[at] + rng.choice(["", "1"]) if rng.random() < 0.5 else lines.pop(at))
            case 9:
                lines[at] = (
                    lines[at][:place] + rng.choice("\n\r\t\x0c =[]#e-.0") + lines[at][place + rng.randrange(2) :]
                )
            case 10:
                lines[at:] = [lines[at][:place] + rng.choice(["", "\n", "]"])]
            case 11:
                lines[at] = rng.choice([lines[at].lower(), f"  {lines[at]}  ", left, lines[at].replace(" ", "")])
        lines = lines or [""]
    return "\n".join(lines)


def outcome(text):
    """All that a reading holds. The text of a float tells -0.0 from 0.0, and notes take no part in ==."""
    reading = read_bytes(text.encode(), "file")
    return repr(reading), [message.raw for message in reading.messages]


def field_by_field(fields, name, line, notes, places):
    return FieldSection(name, line, notes, [fields[index] for index in places.values()])


def assert_same(texts, monkeypatch):
    quick = list(map(outcome, texts))
    with monkeypatch.context() as patch:
        patch.setattr(KvnFields, "section", field_by_field)
        for text, found in zip(texts, quick, strict=True):
            assert found == outcome(text), text
            assert "reader failed" not in found[0], text


def test_generated_messages_alone_and_joined(monkeypatch):
    rng = Random(1)
    texts = [to_kvn(random_message(rng)) for _ in range(100)]
    assert_same(
        [*texts, KVN.replace("\n", "\r\n"), "".join(texts[:9]), "".join(mutated(text, rng) for text in texts)],
        monkeypatch,
    )


@pytest.mark.slow
def test_mutated_messages(monkeypatch):
    rng = Random(2)
    texts = [mutated(rng.choice([KVN, samples.KVN, to_kvn(random_message(rng))]), rng) for _ in range(1500)]
    assert_same(texts, monkeypatch)


@pytest.mark.parametrize("key", ["OBJECT_NAME", "MISS_DISTANCE", "ACTUAL_OD_SPAN", "X", "CT_T", "CNDOT_NDOT"])
def test_each_odd_value_and_unit(key, monkeypatch):
    rights = [*VALUES, *(f"5 {unit}" for unit in UNITS), *(f"NaN {unit}" for unit in UNITS)]
    head, tail = re.split(rf"(?m)^{key} *=.*", KVN, maxsplit=1)
    assert_same([f"{head}{key} = {right}{tail}" for right in rights], monkeypatch)


def test_each_odd_line_at_each_edge_of_a_block(monkeypatch):
    edges = [at for line in re.finditer(r"(?m)^(OBJECT|ORIGINATOR) *=.*\n", KVN) for at in line.span()]
    texts = [f"{KVN[:at]}{line}\n{KVN[at:]}" for line in LINES for at in (*edges, len(KVN))]
    assert_same([*texts, *(KVN + line for line in LINES)], monkeypatch)


@pytest.mark.slow
@needs_data
def test_real_files_as_they_are_and_mutated(monkeypatch):
    rng = Random(3)
    files = {path: path.read_bytes().decode() for path in sorted((DATA / "cdm").glob("*/*"))}
    texts = [text for text in files.values() if text.startswith("CCSDS_CDM_VERS")]
    assert_same([*texts, *(mutated(rng.choice(texts), rng) for _ in range(700))], monkeypatch)


def test_kilometres_are_turned_into_metres_exactly():
    rng = Random(4)
    for _ in range(1000):
        digits = f"{rng.uniform(-5e4, 5e4):.{rng.randrange(19)}f}"
        number = digits + rng.choice(["", "e-2", "E+03", "e0", "E-005"])
        assert values.quantity(number, "km", values.KILOMETRES) == float(Decimal(number) * 1000), number


def test_a_radius_comment_counts_with_no_break_spaces_too():
    text = re.sub("COMMENT Exclusion.*", lambda line: line[0].replace(" ", "\u00a0"), KVN)
    assert text != KVN
    assert samples.only(text).objects[0].radius_m == 5.0
