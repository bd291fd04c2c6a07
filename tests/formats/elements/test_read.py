import gzip
import json
import math
import random
import re
from dataclasses import replace
from datetime import UTC, datetime

import pytest
from sgp4.api import Satrec
from sgp4.io import fix_checksum

from ccconsole.demo.catalogue import catalogue
from ccconsole.demo.conjunctions import Conjunction
from ccconsole.formats.cdm.write import to_kvn, to_xml
from ccconsole.formats.documents import Content
from ccconsole.formats.elements.write import to_csv, to_lines
from ccconsole.formats.read import read_bytes, read_elements
from tests.reference import DATA, needs_data

NOW = datetime(2026, 3, 10, tzinfo=UTC)
FIRST = "1 {}U 24012BC  26068.50000000 -.00001200  00000+0 -31120-4 0  999"
SECOND = "2 {}  97.6000 102.5175 0012340  83.0631   7.0522 15.06393387  512"
FIELDS = {
    "OBJECT_ID": "2024-012BC",
    "EPOCH": "2026-03-09T12:00:00.000000",
    "MEAN_MOTION": "15.06393387",
    "ECCENTRICITY": "0.001234",
    "INCLINATION": "97.6",
    "RA_OF_ASC_NODE": "102.5175",
    "ARG_OF_PERICENTER": "83.0631",
    "MEAN_ANOMALY": "7.0522",
    "EPHEMERIS_TYPE": "0",
    "BSTAR": "-0.3112e-4",
    "MEAN_MOTION_DOT": "-0.000012",
}


def records(**changes):
    """Three objects; the changes are to the second."""
    return [
        {"OBJECT_NAME": f"SAT {k}", "NORAD_CAT_ID": str(90000 + k), **FIELDS, **(changes if k == 2 else {})}
        for k in (1, 2, 3)
    ]


def as_lines(some):
    pairs = ([fix_checksum(line.format(each["NORAD_CAT_ID"])) for line in (FIRST, SECOND)] for each in some)
    return "".join(f"{each['OBJECT_NAME']}\n{a}\n{b}\n" for each, (a, b) in zip(some, pairs, strict=True))


def as_csv(some):
    return "".join(",".join(row) + "\n" for row in (some[1], *(map(each.get, some[1], 99 * [""]) for each in some)))


def as_kvn(some):
    return "".join("CCSDS_OMM_VERS = 2.0\n" + "".join(f"{k} = {v}\n" for k, v in each.items()) for each in some)


def as_xml(some):
    bodies = ("".join(f"<{key}>{value}</{key}>\n" for key, value in each.items()) for each in some)
    messages = "".join(f"<omm><body><segment><data>\n{body}</data></segment></body></omm>\n" for body in bodies)
    return f'<?xml version="1.0"?>\n<ndm>\n{messages}</ndm>\n'


def as_json(some):
    return json.dumps(some, indent=1)


OMMS = (as_csv, as_kvn, as_xml, as_json)
LINES = as_lines(records())
CLEAN = read_elements(LINES.encode(), "clean").element_sets


def read(text):
    return read_elements(text if isinstance(text, bytes) else text.encode(), "sets.txt")


def test_lines_mean_what_the_sgp4_library_takes_them_to_mean():
    text = LINES + to_lines(catalogue(NOW, count=60).sets)
    rows = text.splitlines()
    for each, first, second in zip(read(text).element_sets, rows[1::3], rows[2::3], strict=True):
        theirs = Satrec.twoline2rv(first, second)
        assert (first, second, each.id) == (fix_checksum(first), fix_checksum(second), str(theirs.satnum))
        assert each.epoch.timestamp() == pytest.approx(
            (theirs.jdsatepoch - 2440587.5 + theirs.jdsatepochF) * 86400, abs=1e-5, rel=0
        )
        shape = each.mean_motion_rad_s * 60, each.eccentricity, each.inclination_rad, each.bstar
        assert shape == pytest.approx((theirs.no_kozai, theirs.ecco, theirs.inclo, theirs.bstar), rel=1e-13)
        angles = each.node_rad, each.perigee_argument_rad, each.mean_anomaly_rad
        assert angles == pytest.approx((theirs.nodeo, theirs.argpo, theirs.mo), rel=1e-13)
    assert (CLEAN[0].name, CLEAN[0].designator, CLEAN[0].inclination_rad) == ("SAT 1", "2024-012BC", math.radians(97.6))


@pytest.mark.parametrize("write", [as_lines, *OMMS])
@pytest.mark.parametrize(
    "save",
    [
        str.encode,
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", " \r").encode("utf-16"),
        lambda text: text.replace("\n", "\n\n").encode(),
        lambda text: text.rstrip().encode(),
    ],
)
def test_every_syntax_gives_the_same_sets_however_it_was_saved(write, save):
    data = save(write(records()))
    assert read_bytes(data, "").unwanted == (Content.ELEMENT_SETS,)
    assert (read(data).element_sets, read(data).rejections) == (CLEAN, ())
    assert read(gzip.compress(data)).element_sets == CLEAN


@pytest.mark.parametrize(
    "text",
    [
        re.sub(" +", " ", LINES),
        re.sub(" +", "\t", LINES),
        re.sub(r"\s+", " ", LINES),
        LINES.replace("\n", " "),
        LINES.replace(" ", "\u00a0").replace("-", "\u2212"),
        LINES.replace("SAT", "0 SAT"),
        "Elements of today\n\n" + LINES,
        f"<html><body><pre>{LINES}</pre></body></html>",
        "Catalogue\n" + as_csv(records()).replace(",", ";").replace(".", ",") + ";;;\n",
        as_kvn(records()).replace("97.6", "97.6 [deg]").replace("CCSDS_OMM_VERS = 2.0\n", ""),
        as_xml(records())
        .replace("<ndm>", "<ndm><!-- <segment> -->")
        .replace("<INCLINATION", '<INCLINATION units="deg"'),
        re.sub(r"<(/?)(?=\w)", r"<\1n:", as_xml(records())),
        as_csv(records()).replace("SAT 1", '"SAT\n1"').replace("SAT 2", "SAT 2\0"),
        "\n".join(map(json.dumps, records())),
        json.dumps({"data": records(TLE_LINE1=FIRST.format(90002))}),
    ],
)
def test_lost_spacing_and_other_wrappings_are_recovered(text):
    assert read_bytes(text.encode(), "").unwanted == (Content.ELEMENT_SETS,)
    assert (read(text).element_sets, read(text).rejections) == (CLEAN, ())


def test_two_line_sets_are_named_by_their_number():
    assert read(re.sub("SAT .\n", "", LINES)).element_sets == tuple(replace(each, name=each.id) for each in CLEAN)


@pytest.mark.parametrize(
    ("written", "id"), [("A0001", "100001"), ("Z9999", "339999"), ("00011", "11"), ("   11", "11")]
)
def test_alpha_5_and_short_numbers(written, id):
    assert read(as_lines(records(NORAD_CAT_ID=written))).element_sets[1].id == id


@pytest.mark.parametrize("write", OMMS)
def test_an_omm_may_have_nine_digits(write):
    sets = read(write(records(NORAD_CAT_ID="799500123"))).element_sets
    assert sets[1] == replace(CLEAN[1], id="799500123")
    assert read(to_csv(sets)).element_sets == sets
    with pytest.raises(ValueError, match="799500123"):
        to_lines(sets)


@pytest.mark.parametrize(
    ("line", "spoil", "cause"),
    [
        (6, lambda line: line.replace("0012340", "00123400"), "70 characters, not 69, and has .* eccentricity"),
        (6, lambda line: line.replace("102.5175", "102.5176"), "checksum"),
        (6, lambda line: line.replace(" 97.6000", " 970.6000"), "70 characters"),
        (6, lambda line: line[:40], "40 characters"),
        (6, lambda line: fix_checksum(line.replace("90002", "90007")), "for object 90002 and the second for 90007"),
        (6, lambda line: fix_checksum(line.replace(" 97.6", "197.6")), "INCLINATION"),
        (5, lambda line: fix_checksum(line.replace(" 0  999", " 4  999")), "another theory"),
        (5, lambda line: fix_checksum(line.replace("26068", "26400")), "no such date"),
        (5, lambda line: line.replace("26068", "26O68"), "epoch"),
        (5, lambda _: "", "no first line"),
    ],
)
def test_a_malformed_line_is_named_and_costs_only_its_own_set(line, spoil, cause):
    rows = LINES.splitlines()
    rows[line - 1] = spoil(rows[line - 1])
    reading = read("\n".join(rows))
    (rejection,) = reading.rejections
    assert reading.element_sets == CLEAN[::2]
    assert re.search(f'"SAT 2": .*{cause}', rejection.cause) and rejection.line == line + (not rows[line - 1])


def test_no_single_wrong_digit_or_lost_character_is_misread():
    name, *pair = LINES.splitlines()[:3]
    for which, line in enumerate(pair):
        for place, old in enumerate(line):
            digits = [new for new in "0123456789" if old.isdigit() and new != old]
            # A zero that is lost from the whole degrees looks like lost padding, and no checksum sees it.
            for new in digits + [""] * (line[place - 1 : place + 3] != "102."):
                spoilt = [*pair[:which], line[:place] + new + line[place + 1 :], *pair[which + 1 :]]
                reading = read("\n".join([name, *spoilt]))
                assert [replace(each, designator=CLEAN[0].designator) for each in reading.element_sets] in (
                    [],
                    [CLEAN[0]],
                )
                assert reading.element_sets or reading.rejections


@pytest.mark.parametrize("write", OMMS)
@pytest.mark.parametrize(
    "change",
    [
        {"ECCENTRICITY": "1.2"},
        {"MEAN_MOTION": "fast"},
        {"BSTAR": ""},
        {"EPOCH": "2026-04-31T00:00:00"},
        {"EPHEMERIS_TYPE": "4"},
        {"MEAN_ELEMENT_THEORY": "DSST"},
        {"REF_FRAME": "EME2000"},
        {"TIME_SYSTEM": "TAI"},
    ],
)
def test_a_bad_omm_is_named_by_line_and_key_and_costs_only_itself(write, change):
    text, ((key, value),) = write(records(**change)), change.items()
    reading = read(text)
    (rejection,) = reading.rejections
    assert reading.element_sets == CLEAN[::2]
    assert rejection.cause.startswith(f'"SAT 2": {key}') and value in text.splitlines()[rejection.line - 1]


@pytest.mark.parametrize("write", [as_lines, *OMMS])
def test_a_download_cut_inside_a_set_is_reported_and_never_misread(write):
    text = write(records())
    for end in range(text.rindex("90003"), text.rindex("3112") + 5):
        reading = read(text[:end])
        assert reading.element_sets == CLEAN[:2] and reading.rejections, text[:end]


@pytest.mark.parametrize("write", [as_lines, *OMMS])
def test_random_damage_never_raises_and_spares_the_sets_before_it(write):
    dice, text = random.Random(1), write(records())
    for _ in range(300):
        place = dice.randrange(text.index("90002") + 5, len(text))
        junk = dice.choice(["", '"', "<", "{", "}", ",", "\n", "\0", "=", "[", "\u0663", "\x1b[2J"])
        reading = read(text[:place] + junk + text[place + dice.randrange(9) :])
        assert reading.element_sets[0] == CLEAN[0]
        assert all(
            str(each).isprintable() for each in (*reading.rejections, *(one.name for one in reading.element_sets))
        )


@pytest.mark.parametrize(
    "text",
    [
        "",
        "No GP data found",
        "[]",
        "<html><body>Too many requests</body></html>",
        to_kvn(Conjunction(NOW, NOW).message()) + "COMMENT " + FIRST.format(90001),
        to_xml(Conjunction(NOW, NOW).message()),
    ],
)
def test_other_files_are_not_taken_for_element_sets(text):
    assert Content.ELEMENT_SETS not in read_bytes(text.encode(), "").unwanted
    assert not read(text).element_sets and read(text).rejections


@pytest.mark.parametrize("stray", ["SAT 4,900\n", LINES])
def test_what_strays_into_a_table_is_not_passed_over_in_silence(stray):
    reading = read(as_csv(records()).replace("SAT 2", stray + "SAT 2"))
    assert reading.element_sets == CLEAN and reading.rejections


def test_a_guessed_encoding_is_noted():
    reading = read(LINES.replace("SAT 1", "S\u00c4T").encode("cp1252"))
    assert reading.element_sets[0].name == "S\u00c4T" and "not UTF-8" in reading.notes[0]
    assert not read(LINES).notes


def test_xml_with_a_dtd_is_refused():
    reading = read(as_xml(records()).replace("<ndm>", '<!DOCTYPE ndm [<!ENTITY a "b">]><ndm>'))
    assert not reading.element_sets and "DTD" in reading.rejections[0].cause


def test_a_name_stays_text_in_a_spreadsheet():
    text = to_csv([replace(CLEAN[0], name="=1+1")])
    assert "\n'=1+1," in text and read(text).element_sets[0].name == "=1+1"


@needs_data
def test_real_lines_match_their_json_and_the_overlong_ones_are_named():
    overlong = {"58184-54940": 3, "60150-43771": 6, "61721-67298": 6}
    paths = sorted((DATA / "catalogue" / "pairs").glob("*.txt"))
    assert len(paths) == 10
    for path in paths:
        reading, exact = read(path.read_bytes()), read(path.with_suffix(".json").read_bytes()).element_sets
        assert [each.line for each in reading.rejections] == ([overlong[path.stem]] if path.stem in overlong else [])
        assert len(reading.element_sets) == 2 - (path.stem in overlong)
        for each in reading.element_sets:
            (twin,) = (one for one in exact if one.id == each.id)
            assert (each.name, each.epoch, each.mean_anomaly_rad) == (twin.name, twin.epoch, twin.mean_anomaly_rad)
            assert (each.eccentricity, each.bstar) == pytest.approx((twin.eccentricity, twin.bstar), rel=1e-4, abs=1e-7)
