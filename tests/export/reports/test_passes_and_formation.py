"""A report has the passes and the formation's choices that the commands `passes` and `formation` give."""

import io
from dataclasses import replace

import lxml.html
import openpyxl
import pytest
from lxml import etree

from tests.cli.conftest import command, ops  # noqa: F401
from tests.export.reports.test_documents import NS, SCHEMA, labelled
from tests.flights import GRAZE, PAIR, partners_oem
from tests.samples import BLIND, GREEN, write_messages

SITES = """
[radars."<b>Dish"]
latitude_deg = 70
longitude_deg = 10
[stations.Mast]
latitude_deg = 68
longitude_deg = 21
"""


@pytest.fixture
def report(ops, command):  # noqa: F811
    (ops / "ccconsole.toml").write_text(PAIR + SITES)

    def run(event, format):
        assert command("ingest").status == 0
        assert command("report", event, "--format", format, "--output", "report").status == 0
        return (ops / "report").read_bytes()

    return run


@pytest.mark.slow
def test_every_format_has_the_passes_and_the_choices(ops, command, report):  # noqa: F811
    write_messages(ops / "inbox", red=replace(GRAZE, radial_m=20.0))
    (ops / "inbox/partner.oem").write_text(partners_oem())
    event = "90004-91777"
    root = etree.fromstring(report(event, "xml"))
    SCHEMA.assertValid(root)
    passes = command("passes", event, "--json").json
    choices = command("formation", event, "--json").json[0]["choices"]
    ways = [choice["choice"] for choice in choices]
    assert {one["kind"] for one in passes} == {"radar", "station"}
    assert {"no burn", "partner copies", "partner passive"} <= set(ways)

    assert [rise.text for rise in root.findall("passes/pass/rise", NS)] == [one["rise"] for one in passes]
    assert [way.text for way in root.findall("formation/choice/way", NS)] == ways

    book = openpyxl.load_workbook(io.BytesIO(report(event, "xlsx")))
    elevations = [row[4] for row in book["Passes"].values if row[0] in ("<b>Dish", "Mast")]
    assert elevations == pytest.approx([one["elevation_deg"] for one in passes])
    least_m = [labelled(book["Formation"])[way][5] for way in ways]
    assert least_m == pytest.approx([choice["least_separation_m"] for choice in choices])

    cells = [cell.text for cell in lxml.html.fromstring(report(event, "html")).iter("td")]
    assert cells.count("<b>Dish") + cells.count("Mast") == len(passes)
    assert set(ways) <= set(cells)

    text = report(event, "text").decode()
    in_time = sum(one["in_time"] for one in passes if one["kind"] == "radar")
    assert f"{in_time} passes before TCA" in text
    assert all(way in text for way in ways)
    assert len(text.splitlines()) <= 66


@pytest.mark.slow
def test_passes_are_left_out_only_of_a_green_report(ops, report):  # noqa: F811
    write_messages(ops / "inbox", green=GREEN, blind=BLIND)
    assert b"over the radars" not in report("90001-91003", "text")
    assert b"over the radars" in report("90001-91004", "text")
