import re
from dataclasses import replace

import pytest

from ccconsole.formats.cdm.message import Covariance
from ccconsole.formats.cdm.write import to_xml
from ccconsole.formats.read import message_text
from tests.formats.samples import KVN, MESSAGE, edited, messages, only, rejection

XML = to_xml(MESSAGE)
NO_SECOND_COVARIANCE = KVN[: KVN.rindex("CR_R")]
XYZ = "CX_X = 1\nCY_X = 0.2\nCY_Y = 3\nCZ_X = 0.4\nCZ_Y = 0.5\nCZ_Z = 6e-6 [km**2]\n"


def test_a_plain_file_keeps_its_own_bytes():
    data = ("Saved from the portal\r\n" + KVN.replace("\n", "\r\n")).encode("utf-16")
    message = only(data)
    assert (message, message.raw) == (MESSAGE, data)
    assert message_text(message) == "Saved from the portal\n" + KVN


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"X": "6415.1 [furlong]"}, 'X of OBJECT2 is "6415.1 [furlong]"; expected km or m'),
        ({"X": "7000,1505 [km]"}, "with a decimal point and no comma"),
        ({"X": "1e999"}, "physical size"),
        ({"X": "NaN"}, "a value is required"),
        ({"X": None}, "X of OBJECT2 is missing"),
        ({"X": "7000\nX = 7001"}, 'also given as "7000"'),
        ({"CN_T": None}, "CN_T of OBJECT2 is missing"),
        ({"REF_FRAME": "TOD"}, "expected EME2000, GCRF, ITRF or TEME"),
        ({"REF_FRAME": "GCRF\nORBIT_CENTER = MOON"}, "about the Earth"),
        ({"OBJECT_DESIGNATOR": "090001"}, "OBJECT1 is the same object"),
        ({"TCA": "2026-03-13T21:29:55\nTIME_SYSTEM = TAI"}, "must be UTC"),
        ({"TCA": "2026-03-13T21:29:60"}, "no such time"),
        ({"TCA": "2026-366T21:29:55"}, "no such date"),
    ],
)
def test_a_wrong_required_value_is_rejected_by_name(change, cause):
    assert cause in rejection(edited(**change)).cause


def test_a_wrong_optional_value_leaves_a_note():
    message = only(edited(AREA_PC="big"))
    assert message.objects[1].area_m2 is None
    assert message.notes == ('AREA_PC of OBJECT2 is "big"; expected a number',)


@pytest.mark.parametrize(
    ("stated", "frame"), [("ITRF-97", "ITRF"), ("itrf2014", "ITRF"), ("TEME", "TEME"), ("EME 2000", "EME2000")]
)
def test_each_object_has_its_own_frame(stated, frame):
    assert [each.state.frame for each in only(edited(REF_FRAME=stated)).objects] == ["EME2000", frame]


@pytest.mark.parametrize(("stated", "number"), [("A0412", "100412"), ("J0001", "180001"), ("z9999", "339999")])
def test_an_alpha_5_id_equals_its_number(stated, number):
    assert only(edited(OBJECT_DESIGNATOR=stated)).objects[1].id == number


def test_version_2_gives_an_objects_radius_and_radar_size():
    second = only(KVN + "HBR = 2.5 [m]\nRCS = 0.4 [m**2]\nUSER_DEFINED_X = 9\nCDRG_R = 1\n").objects[1]
    assert (second.radius_m, second.radius_key, second.radar_size) == (2.5, "HBR", "MEDIUM")


@pytest.mark.parametrize("comment", ["HBR = 20 [m]", "HBR=20", "hbr: 0.02 km", "HBR = 20m", "HBR = 20 ["])
def test_a_comment_gives_the_radius_of_the_pair(comment):
    assert only(f"{KVN}COMMENT {comment}\n").hbr_m == 20


def test_a_radius_comment_that_opens_an_object_belongs_to_it():
    text = re.sub(r"(?=OBJECT += OBJECT2)", "COMMENT Operator Hard Body Radius = 2 [m]\n", KVN)
    assert [each.radius_m for each in only(text).objects] == [5, 2]


@pytest.mark.parametrize(
    ("value", "pc"),
    [("1e-6 2e-5 3e-4\nCOLLISION_PERCENTILE = 5 50 95", 2e-5), ("1e-6 3e-4 2e-5", 3e-4), ("0.5 [%]", 0.005)],
)
def test_the_reported_pc_is_the_median_of_a_list_or_else_its_largest(value, pc):
    assert only(edited(COLLISION_PROBABILITY=value)).pc_reported == pc


def test_an_xyz_covariance_is_used_only_without_an_rtn_one():
    alternative = "ALT_COV_TYPE = XYZ\nALT_COV_REF_FRAME = ITRF2020\n" + XYZ
    assert only(KVN + alternative) == MESSAGE
    assert only(NO_SECOND_COVARIANCE + alternative).objects[1].covariance == Covariance(
        "ITRF", (1, 0.2, 3, 0.4, 0.5, 6)
    )


def test_sigmas_and_eigenvectors_give_the_covariance():
    text = NO_SECOND_COVARIANCE + "CSIG3EIGVEC3 = 10 5 2  0.6 0.8 0  -0.8 0.6 0  0 0 1\n"
    covariance = only(text + "ALT_COV_REF_FRAME = GCRF\n").objects[1].covariance
    assert (covariance.frame, covariance.lower) == ("GCRF", pytest.approx((52, 36, 73, 0, 0, 4)))
    assert only(text).objects[1].covariance is None
    assert "ALT_COV_REF_FRAME" in only(text).notes[0]
    assert "right angles" in rejection(text.replace("-0.8", "0.8")).cause


def test_a_covariance_of_four_rows_gives_its_position_block():
    message = only(re.sub(r"C[TN]DOT_.*\n", "", KVN))
    assert message.objects[0].covariance.lower == (41.5, -8.5, 2533, -23, 13.5, 71)


@pytest.mark.parametrize("ending", ["OBJECT2", "Y_DOT", "CT_T", "CTDOT_R", "CNDOT_R", "e-05 [m**2/s**2]", "**2]"])
def test_a_message_cut_short_is_rejected(ending):
    assert re.search("missing|cut short|expected", rejection(KVN[: KVN.rindex(ending)]).cause)


def test_a_last_number_with_no_unit_is_seen_to_be_cut_by_its_shape():
    text = re.sub(r"= (\S+) \[m\*\*2.*", lambda match: f"= {float(match[1]):.3E}", KVN).rstrip()
    assert only(text).objects[1].covariance.lower[-1] == 5e-5
    assert "cut short" in rejection(text[:-1]).cause


@pytest.mark.parametrize(
    "text",
    [
        KVN * 3,
        KVN.rstrip() * 3,
        XML * 3,
        XML.rstrip() * 3,
        KVN + XML + KVN,
        "<ndm>" + XML.partition("\n")[2] * 3 + "<opm><X>1</X></opm></ndm>",
        '<n:ndm xmlns:n="urn:x">' + re.sub(r"<(/?)", r"<\1n:", XML.partition("\n")[2]) * 3 + "</n:ndm>",
    ],
    ids=["kvn", "kvn-no-newline", "xml", "xml-no-newline", "mixed", "ndm", "prefixes"],
)
def test_a_file_may_hold_several_messages(text):
    assert messages(text) == [MESSAGE] * 3


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        (KVN, edited(TCA="soon")),
        (XML, XML.replace("</TCA>", "</TAC>")),
        (XML, XML[: XML.index("<stateVector>")]),
        (XML.partition("\n")[2], XML[XML.index("<cdm") : XML.index("<stateVector>")]),
        (XML, XML.replace("cdm", "cmd")),
    ],
    ids=["kvn", "wrong-tag", "cut", "cut-no-declaration", "wrong-root"],
)
def test_one_bad_message_does_not_cost_the_others(good, bad):
    line = rejection(good + bad + good, beside=2).line
    assert good.count("\n") < line <= (good + bad).count("\n") + 1


def test_a_unit_in_xml_is_converted_however_its_attribute_is_spelt():
    assert only(XML.replace('<X units="km">7000.1505', '<X Unit="m">7000150.5')) == MESSAGE


def test_a_name_cannot_control_the_terminal():
    second = replace(MESSAGE.objects[1], name="A\ufffd[2JB\ufffd")
    assert only(edited(OBJECT_NAME="A\x1b[2JB\u202e")).objects[1] == second
