"""One way in: any content in any container, with messages first."""

import gzip
import json
import subprocess
import sys

import pytest

from ccconsole.formats import read
from ccconsole.formats.documents import Content, FileFormat
from ccconsole.formats.read import ALL_CONTENT, read_bytes, read_elements
from tests.formats.elements.test_read import CLEAN, LINES, records
from tests.formats.orbit_samples import ITC, ITC_NAME, OEM
from tests.formats.samples import KVN, MESSAGE, as_mail, as_tar, as_zip

PACKERS = [as_zip, as_tar, lambda files: as_mail(files=files), lambda files: as_zip({"a.eml": as_mail(files=files)})]


@pytest.mark.parametrize("pack", PACKERS)
def test_a_container_gives_all_its_kinds_of_content(pack):
    files = {"a.txt": LINES, "b.oem": OEM, "c.cdm": KVN, ITC_NAME + ".gz": gzip.compress(ITC.encode())}
    reading = read_bytes(pack(files), "file", ALL_CONTENT)
    assert (reading.messages, reading.element_sets, reading.rejections) == ((MESSAGE,), CLEAN, ())
    assert [orbit.form for orbit in reading.ephemerides] == ["OEM", "ITC"]
    assert reading.ephemerides[1].object_id == ITC_NAME.split("_")[1].lstrip("0")


@pytest.mark.parametrize("text", [LINES + KVN, KVN + LINES, OEM + KVN, LINES * 200 + KVN])
def test_a_document_with_a_message_is_never_taken_for_orbit_data(text):
    reading = read_bytes(text.encode(), "file", ALL_CONTENT)
    assert (reading.messages, reading.element_sets, reading.ephemerides) == ((MESSAGE,), (), ())


def test_content_that_is_not_wanted_is_named_and_rejected():
    reading = read_bytes(as_zip({"a": LINES, "b": OEM, "c": KVN}), "file")
    assert (reading.messages, reading.element_sets, reading.ephemerides) == ((MESSAGE,), (), ())
    assert (reading.unwanted, len(reading.rejections)) == ((Content.ELEMENT_SETS, Content.EPHEMERIDES), 2)


def test_one_entry_in_the_table_adds_a_format_also_inside_containers(monkeypatch):
    new = FileFormat(Content.ELEMENT_SETS, lambda document: document.head() == "new", lambda _: iter(CLEAN))
    monkeypatch.setattr(read, "FORMATS", (*read.FORMATS, new))
    for pack in PACKERS:
        assert read_bytes(pack({"a": "new"}), "file", ALL_CONTENT).element_sets == CLEAN


def test_a_lost_quote_in_json_of_one_line_spoils_only_its_record():
    reading = read_elements(json.dumps(records()).replace('SAT 2"', "SAT 2").encode(), "file")
    assert (reading.element_sets, len(reading.rejections)) == (CLEAN[::2], 1)


@pytest.mark.slow
def test_numpy_loads_only_when_an_ephemeris_is_read():
    code = f"""
import sys
from ccconsole.formats.read import ALL_CONTENT, read_bytes
oem = {OEM.encode()!r}
read_bytes({LINES.encode()!r}, "", ALL_CONTENT), read_bytes(b"prose", "", ALL_CONTENT), read_bytes(oem, "")
print("numpy" in sys.modules, len(read_bytes(oem, "", ALL_CONTENT).ephemerides), "numpy" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout == b"False 1 True\n"
