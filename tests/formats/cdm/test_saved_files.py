import codecs
import re
import subprocess
import sys
from datetime import UTC, datetime

import pytest

from ccconsole.formats.read import read_file
from tests.formats.samples import KVN, MESSAGE, SYNTAXES, edited, only, rejection

SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16-unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank-lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "trailing-spaces": lambda text: text.replace("\n", "  \n"),
    "no-last-newline": str.rstrip,
    "title": lambda text: "Conjunctions, week 11\nExported: today\n\n" + text,
    "lower-case-keys": lambda text: re.sub(r"\b(?:[A-Z\d]+_\w+|TCA|X)\b", lambda key: key[0].lower(), text),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("syntax", ["kvn", "xml", "json", "flat-xml", "csv", "semicolons"])
def test_a_file_reads_the_same_however_it_was_saved(syntax, saving):
    assert only(SAVINGS[saving](SYNTAXES[syntax](MESSAGE))) == MESSAGE


@pytest.mark.parametrize(
    "change",
    [
        {"TCA": "2026-03-13T21:29:55.023Z"},
        {"TCA": "2026-03-13 21:29:55,023 UTC"},
        {"TCA": "2026-03-14T02:59:55.023+05:30"},
        {"TCA": "2026-072T21:29:55.023"},
        {"TCA": "13.03.2026 21:29:55.023"},
        {"TCA": "13 Mar 2026 21:29:55.023"},
        {"X": "7.0001505D+03 [km]"},
        {"X": "7000150.5 [m]"},
        {"X": "7000150.5 m"},
        {"X": "\t+7000.1505\t[KM]"},
        {"X": "7000150.5\n[m]"},
        {"Z": "\u22122.44025"},
        {"CT_T": "0.2492 [km^2]"},
        {"OBJECT_DESIGNATOR": "000100412"},
    ],
    ids=str,
)
def test_a_value_reads_the_same_however_it_is_spelt(change):
    assert only(edited(**change)) == MESSAGE


def test_a_leap_second_runs_into_the_next_day():
    assert only(edited(TCA="2016-12-31T23:59:60.5")).tca == datetime(2017, 1, 1, 0, 0, 0, 500000, tzinfo=UTC)


def test_a_guessed_code_page_leaves_a_note():
    assert "not UTF-8" in only(KVN.encode("cp1252")).notes[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "the file is empty"),
        ("<!DOCTYPE html>\n<html><title>Log in</title><body>...", 'web page ("Log in")'),
        ("You must be logged in to complete this action", "failed download"),
        ('{"error": "query rate limit exceeded"}', "failed download"),
        ("<?xml version='1.0'?><Error><Code>AccessDenied</Code></Error>", "failed download"),
        ("[]", "the query found nothing"),
        ("CCSDS_OEM_VERS = 2.0\n", "a CCSDS OEM"),
        ("MISS_DISTANCE = 12 [m]\n", "contains no whole message"),
        ("%PDF-1.7\n", "PDF"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", "binary"),
    ],
)
def test_a_file_that_is_no_message_says_what_it_is(content, cause):
    assert cause in rejection(content).cause


def test_a_path_that_cannot_be_read_is_a_rejection(tmp_path):
    causes = [read_file(path)[1].rejections[0].cause for path in (tmp_path, tmp_path / "gone")]
    assert causes == ["not a regular file", "cannot be read: No such file or directory"]


def test_the_reader_imports_no_heavy_library():
    code = "import sys, ccconsole.formats.read; print(*{'numpy', 'openpyxl'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""
