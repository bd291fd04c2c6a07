"""Files that are not read are named for what they are."""

import json
from dataclasses import replace

import pytest

from ccconsole.formats.documents import Content
from ccconsole.formats.read import ALL_CONTENT, read_bytes, read_elements, stored_message
from tests.formats.samples import KVN, MESSAGE, SYNTAXES, as_mail, only, rejection

CPF = "H1 CPF  2  OPS 2026  3 13 10  720 1 demo\nH2  2400101 1234 90001\nH9\n10 0 61112 0.000 0 2 1 1.000 1.0 2.0\n"
SP3 = "#dP2026  3 13  0  0  0.00000000      96 ORBIT IGS20 FIT  OPS\n## 2409 432000.00000000   900.00000000 61112\n"
IIRV = "030000000010GIIRV MANY\r\r\n\n1111640601001072114013000034\r\r\n\n-000001096791-000002039335 000006506388101\n"
CSM = (
    '<?xml version="1.0"?>\n<CSM><HEADER><TCA>2013-03-13T21:29:55</TCA><MISS_DISTANCE>9</MISS_DISTANCE></HEADER></CSM>'
)
CSM_TEXT = "UNCLASSIFIED\nCONJUNCTION SUMMARY MESSAGE\nMISS DISTANCE (M): 123\n"
WANTED = [ALL_CONTENT, *([content] for content in (Content.MESSAGES, Content.EPHEMERIDES, Content.ELEMENT_SETS))]


@pytest.mark.parametrize("wanted", WANTED)
@pytest.mark.parametrize(
    ("text", "name"), [(CPF, "(CPF)"), (SP3, "(SP3)"), (IIRV, "(IIRV)"), (CSM, "(CSM)"), (CSM_TEXT, "(CSM)")]
)
def test_a_known_format_is_named_wherever_it_comes(text, name, wanted):
    for data in (text.encode(), text.encode("utf-16"), as_mail(files={"orbit.dat": text})):
        (found,) = read_bytes(data, "sample", wanted).rejections
        assert name in found.cause and "does not read" in found.cause and "download" not in found.cause


def test_a_cdm_may_mention_another_format():
    assert only(f"Conjunction Summary Message\n{KVN}") == MESSAGE


@pytest.mark.parametrize("wanted", WANTED)
@pytest.mark.parametrize(
    ("text", "is_failed"),
    [
        ("No GP data found", True),
        ("GP data has not updated since your last successful download", True),
        ("<html><title>503 Service Temporarily Unavailable</title><body>" + "Try later. " * 900, True),
        ('{"Login":"Failed"}', True),
        ("Minutes of the meeting\nThe next one is on Friday.\n", False),
        ("Error: please try again", True),
        ('{"id": 7, "error": "bad token"}', True),
        ("Orbit notes: the position error is small after the orbit maintenance burn\n", False),
        ("time,x,y,z\n0,1,2,3\n", False),
        ("<html><title>Our satellites</title><body>We fly three.</body></html>", False),
        ("A long report on the position error.\n" * 200, False),
    ],
)
def test_only_a_failed_download_is_called_one(text, is_failed, wanted):
    (found,) = read_bytes(text.encode(), "sample", wanted).rejections
    assert ("failed download" in found.cause) == is_failed


def as_json(name, encoding, syntax="json"):
    first, second = MESSAGE.objects
    message = replace(MESSAGE, objects=(replace(first, name=name), replace(second, name="DEB")))
    return message, json.dumps(json.loads(SYNTAXES[syntax](message)), ensure_ascii=False).encode(encoding)


@pytest.mark.parametrize("syntax", ["json", "nested"])
@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Космос-1", "cp1251"),
        ("ひまわり", "cp932"),
        ("ソ表", "cp932"),
        ("风云", "gbk"),
        ("Łódź", "cp1250"),
        ("Pléiades", "mac_roman"),
    ],
)
def test_json_in_a_code_page_that_cannot_be_told_is_refused_with_that_cause(name, encoding, syntax):
    reading = read_bytes(as_json(name, encoding, syntax)[1], "sample")
    assert not reading.messages
    assert all("save it as UTF-8" in found.cause for found in reading.rejections)


def test_json_in_the_western_code_page_is_read():
    message, data = as_json("Pléiades São-1", "cp1252")
    assert only(data) == message


def test_a_message_that_was_stored_with_a_guessed_encoding_still_opens():
    message, data = as_json("Космос-1", "cp1251")
    assert "not UTF-8" in rejection(data).cause
    assert stored_message(data).objects[0].state == message.objects[0].state


def test_an_element_set_with_a_garbled_name_is_refused_from_json():
    elements = {"NORAD_CAT_ID": 5, "EPOCH": "2026-03-12T00:00:00", "MEAN_MOTION": 15, "ECCENTRICITY": 0.001}
    elements |= dict.fromkeys(("INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY", "BSTAR"), 0)
    text = json.dumps([elements | {"OBJECT_NAME": name} for name in ("Космос", "PLAIN")], ensure_ascii=False)
    reading = read_elements(text.encode("cp1251"), "sample")
    assert [found.name for found in reading.element_sets] == ["PLAIN"]
    assert "save it as UTF-8" in reading.rejections[0].cause
