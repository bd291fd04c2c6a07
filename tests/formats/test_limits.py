import gzip
import json
import struct
import tarfile

import pytest

from ccconsole.formats import limits
from ccconsole.formats.cdm.write import to_xml
from ccconsole.formats.read import read_file
from tests.formats.samples import KVN, MESSAGE, SUMMARY_ROW, as_mail, as_tar, as_zip, only, read, rejection

CDM = to_xml(MESSAGE).partition("\n")[2]
DTD = '<!DOCTYPE cdm [<!ENTITY a "aaaa">]>\n'


def claiming(size, data):
    """The zip, with this unpacked size in each entry of its directory."""
    first, *entries = data.split(b"PK\x01\x02")
    return b"PK\x01\x02".join([first, *(entry[:20] + struct.pack("<I", size) + entry[24:] for entry in entries)])


def test_a_file_over_256_mb_is_refused_unread(tmp_path):
    with (tmp_path / "big").open("wb") as file:
        file.truncate(256 * 2**20 + 1)
    data, reading = read_file(tmp_path / "big")
    assert (data, reading.rejections[0].cause) == (b"", "the file has 257 MB; the limit is 256 MB a file, so split it")


def test_a_member_over_256_mb_is_refused():
    assert rejection(claiming(300 * 2**20, as_zip({"a": KVN}))).cause.startswith('member "a": the file has 300 MB')


def test_a_gzip_is_unpacked_no_further_than_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_FILE_BYTES", 2**20)
    assert "unpacks to more than 1 MB" in rejection(gzip.compress(bytes(2**22))).cause


def test_archives_that_unpack_to_over_1_gb_together_are_refused():
    inner = claiming(200 * 2**20, as_zip(dict.fromkeys("abc", KVN)))
    header = tarfile.TarInfo("a")
    header.size = 2**31
    for data in (as_tar({"a": inner, "b": inner}), gzip.compress(header.tobuf())):
        assert "more than 1 GB" in rejection(data).cause
    assert "more than 1 GB" in rejection(as_mail(files={"a": inner, "b": inner}), beside=3).cause


def test_archives_may_be_three_deep():
    three = as_zip({"a": gzip.compress(as_tar({"b": gzip.compress(KVN.encode())}))})
    assert only(three) == MESSAGE
    assert "more than 3 deep" in rejection(as_zip({"c": three, "d": KVN}), beside=1).cause


@pytest.mark.parametrize("pack", [as_zip, as_tar])
def test_the_members_of_an_archive_are_counted(pack, monkeypatch):
    monkeypatch.setattr(limits, "MOST_MEMBERS", 3)
    assert "more than 3 files" in rejection(pack(dict.fromkeys("abcd", KVN))).cause


def test_xml_may_be_64_levels_deep():
    assert only("<a>" * 58 + CDM + "</a>" * 58) == MESSAGE
    assert "more than 64 levels" in rejection("<a>" * 59 + CDM + "</a>" * 59).cause


def test_json_may_be_64_levels_deep():
    record = json.dumps(SUMMARY_ROW | {"SAT_1_NAME": "[" * 70})
    assert only("[" * 63 + record + "]" * 63).miss_m == 1275
    assert "more than 64 levels" in rejection("[" * 64 + record + "]" * 64).cause


@pytest.mark.parametrize(
    "content",
    [
        DTD + CDM,
        '<?xml version="1.0"?>\n' + DTD + CDM,
        (DTD + CDM).encode("utf-16"),
        json.dumps({"cdmAsXml": DTD + CDM}),
        as_zip({"xl/workbook.xml": DTD + "<workbook/>"}),
    ],
    ids=["bare", "declared", "utf-16", "in-json", "in-xlsx"],
)
def test_a_dtd_is_refused(content):
    assert "has a DTD" in rejection(content).cause


def test_an_endless_xml_tag_is_refused():
    assert "longer than 8 MB" in rejection('<cdm a="' + "x" * 11 * 2**20).cause


def test_mails_attached_to_mails_end():
    data = KVN
    for _ in range(9):
        data = as_mail(files={"a.eml": data})
    assert "more than 8 deep" in rejection(data).cause


@pytest.mark.parametrize("content", [KVN, CDM, json.dumps(SUMMARY_ROW)], ids=["kvn", "xml", "json"])
def test_the_fields_of_a_message_are_counted(content, monkeypatch):
    monkeypatch.setattr(limits, "MOST_FIELDS", 10)
    assert "more than 10 fields" in rejection(content).cause


def test_a_flood_of_bad_messages_is_counted_and_costs_no_good_one(monkeypatch):
    text = "CCSDS_CDM_VERS = 1.0\n" * 1100 + KVN
    reading = read(text)
    assert (reading.messages, len(reading.rejections)) == ((MESSAGE,), 101)
    assert reading.rejections[-1].cause == "1,000 more messages were rejected"
    monkeypatch.setattr(limits, "MOST_REJECTIONS", 500)
    assert "the rest of the file was not read" in read(text).rejections[-1].cause
