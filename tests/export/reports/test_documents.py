import io
import json
import re
import zipfile
from dataclasses import replace

import lxml.html
import openpyxl
import pytest
from lxml import etree

from ccconsole.assessment.records import Choices
from ccconsole.cli.main import main
from ccconsole.errors import UsageError
from ccconsole.export.reports import FORMATS, Report, render, save
from ccconsole.export.reports.formats.xml import schema
from ccconsole.formats.cdm.message import Tracking
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.targets import open_target
from tests.export.reports.cases import GREEN, KINDS, RED, report_on
from tests.reference import DATA, needs_data
from tests.samples import HOSTILE, HOUR, NOW, deliver, secondary, select_burn, workspace_at

SCHEMA = etree.XMLSchema(etree.fromstring(schema().encode()))
NS = {None: "urn:ccconsole:report:1"}
WITHOUT_BURNS = ("green", "no states", "no covariance")


def text(report):
    return render(report, "text").decode()


def book(report):
    return openpyxl.load_workbook(io.BytesIO(render(report, "xlsx")))


def xml(report):
    root = etree.fromstring(render(report, "xml"))
    SCHEMA.assertValid(root)
    return root


def page(report):
    return lxml.html.fromstring(render(report, "html").decode())


def labelled(sheet):
    return {row[0]: row[1:] for row in sheet.iter_rows(values_only=True)}


def flat(words):
    return re.sub(r"\s+", "", words)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_event_has_its_level_in_every_format_and_burns_from_amber_up(kind, tmp_path):
    messages, level = KINDS[kind]
    report, burns = report_on(tmp_path, *messages), kind not in WITHOUT_BURNS
    lines, sheets, root, html = text(report).splitlines(), book(report), xml(report), page(report)
    assert lines[3].lower().startswith(f"{level}: ")
    assert labelled(sheets["Results"])["Level"][0] == root.findtext("event/level", namespaces=NS) == level
    assert html.find_class("verdict")[0].text_content().lower().startswith(f"{level}: ")
    assert any(line.startswith("-- Burns") for line in lines) == burns
    assert bool(sheets["Trade space"]._charts) == bool(root.findall("maneuver/burn", NS)) == burns
    assert ("Along-track miss after a burn" in html.text_content()) == burns
    assert len(root.findall("history/assessment", NS)) == len(messages)
    assert len(lines) <= 66
    assert max(map(len, lines)) <= 80
    assert not re.search(r"\b(nan|inf|None)\b", text(report) + lxml.html.tostring(html, encoding="unicode"))


@pytest.mark.slow
def test_the_numbers_are_those_of_the_encounter_that_was_generated(tmp_path):
    report, stated = report_on(tmp_path, RED), RED.message()
    sheets, root = book(report), xml(report)
    results, given = labelled(sheets["Results"]), labelled(sheets["Input"])
    assert results["Miss m"][0] == pytest.approx(30.0, abs=0.01)
    assert results["Miss R m"][0] == pytest.approx(18.0, abs=0.01)
    assert results["Pc"][0] == pytest.approx(stated.pc_reported, rel=1e-3)
    assert results["TCA"][0] == RED.tca.replace(tzinfo=None)
    assert given["CT_T m2"][:2] == pytest.approx((90.0**2, 300.0**2))
    assert given["Z_DOT m/s"][1] == pytest.approx(stated.objects[1].state.velocity_m_s[2])
    assert float(root.findtext("results/pc", namespaces=NS)) == pytest.approx(stated.pc_reported, rel=1e-3)
    assert root.findtext("input/original", namespaces=NS) == next(tmp_path.glob("inbox/*.cdm")).read_text().rstrip()
    assert f"{stated.pc_reported:.1e}, 2D" in text(report)


def test_what_is_not_known_is_empty_and_never_zero(tmp_path):
    report = report_on(tmp_path, *KINDS["no covariance"][0])
    assert labelled(book(report)["Results"])["Pc"][0] is None
    assert xml(report).find("results/pc", NS) is None
    assert flat("There is no usable Pc, so it may be dangerous") in flat(text(report))


@pytest.mark.slow
def test_the_history_chart_is_native_and_plots_each_message(tmp_path):
    series = [replace(RED, created=RED.tca - hours * HOUR, radial_m=radial) for hours, radial in ((60, 50), (40, 18))]
    sheets = book(report_on(tmp_path, *series))
    chart = sheets["History"]._charts[0]

    def cells(source):
        name, area = source.numRef.f.split("!")
        return [row[0].value for row in sheets[name.strip("'")][area]]

    (course,) = (each for each in chart.series if each.tx.strRef.strCache.pt[0].v == "DEMO")
    assert chart.y_axis.scaling.logBase == 10
    assert cells(course.xVal) == pytest.approx([-60, -40])
    assert cells(course.yVal) == pytest.approx([each.message().pc_reported for each in series], rel=1e-3)
    assert sheets["Results"]._charts


@pytest.mark.slow
def test_the_selected_burn_is_in_every_format(tmp_path):
    workspace = deliver(workspace_at(tmp_path), RED)
    report = Report(open_case(workspace, select_burn(workspace)), NOW)
    sentence = "+2 cm/s at 2026-03-13 14:00:00Z"
    assert flat(sentence) in flat(text(report))
    assert sentence in next(book(report)["Journal"].iter_rows(min_row=2, values_only=True))
    assert xml(report).findtext("journal/entry/burn/dv_m_s", namespaces=NS) == "0.02 0.0 0.0"
    assert xml(report).findtext("selected_burn/state", namespaces=NS) == "planned"
    assert len(page(report).find_class("selected")) == 1


@pytest.mark.slow
def test_the_cheapest_burn_is_the_one_that_the_maneuver_command_gives(tmp_path, capsys):
    report = report_on(tmp_path, RED)
    where = ["--workspace", str(tmp_path), "--now", NOW.isoformat()]
    assert main(["maneuver", "90001", "--target-pc", "1e-9", "--json", *where]) == 0
    best = json.loads(capsys.readouterr().out)[0]
    assert xml(report).findtext("maneuver/cheapest/epoch", namespaces=NS) == best["epoch"]
    assert book(report)["Cheapest"]["C5"].value == pytest.approx(best["dv_m_s"][0])
    assert best["epoch"][11:19] in text(report).partition("-- Burns")[2]
    assert best["epoch"][11:19] in page(report).xpath("//section[h2='The cheapest burns']")[0].text_content()


@pytest.mark.slow
def test_a_burn_that_cannot_be_flown_is_marked(tmp_path):
    (tmp_path / "ccconsole.toml").write_text("[satellites.90001]\nmax_dv_m_s = 0.015\n")
    report = report_on(tmp_path, RED)
    sheet = book(report)["Trade space"]
    assert [(sheet[f"{x}4"].value, bool(sheet[f"{x}5"].font.strike)) for x in "FG"] == [
        ("+1 cm/s", False),
        ("+2 cm/s", True),
    ]
    cells = page(report).xpath("//section[h2='Trade space']//tbody/tr[1]/td")
    assert [cell.text.startswith("/") for cell in cells[3:]] == [True, False, False, True]
    assert xml(report).findtext("maneuver/burn/cautions", namespaces=NS).startswith("Ruled out")


@pytest.mark.slow
def test_a_crowded_page_keeps_every_flag_and_the_message_that_sets_the_level(tmp_path):
    poor = Tracking(NOW - 300 * HOUR, 6 * 86400.0, 86400.0, 31, 8, 71.0, 6.2, 0.002)
    messages = [secondary(each, tracking=poor, radius_m=None) for each in KINDS["several sources"][0]]
    written = text(report_on(tmp_path, *messages))
    assert written.count("\n") <= 66
    assert {"DIS", "OLD", "RMS", "RES", "OBS", "SPN", "HBR"} <= set(re.findall(r"^(\w+)  ", written, re.MULTILINE))
    assert re.search(r"^\*  03-11 17:00  DEMO +RED", written, re.MULTILINE)


def test_the_schema_refuses_a_report_that_is_wrong(tmp_path):
    root = xml(report_on(tmp_path, GREEN))
    root.find("results/pc", NS).text = "1.5"
    assert not SCHEMA.validate(root)


@pytest.mark.slow
@pytest.mark.parametrize(("hostile", "harmless"), [(each, RED if "script" in each else GREEN) for each in HOSTILE])
def test_hostile_names_and_notes_stay_text_in_every_format(hostile, harmless, tmp_path, monkeypatch):
    monkeypatch.setenv("CCCONSOLE_USER", hostile)
    note = f"{hostile}\r\nNew / */Satellite Evil\n\x00{hostile}"
    conjunction = secondary(harmless, id=hostile, name=hostile)
    conjunction = replace(conjunction, primary=replace(harmless.primary, name=hostile), originator=hostile)
    report = report_on(tmp_path / "a", conjunction, replace(conjunction, created=NOW - 9 * HOUR), note=note)
    plain = report_on(tmp_path / "b", harmless, replace(harmless, created=NOW - 9 * HOUR), note="note")
    shown = "".join(each if each.isprintable() else "\ufffd" for each in hostile)

    written = text(report)
    assert flat(shown) in flat(written)
    assert written.replace("\n", "").isprintable()

    packed = io.BytesIO(render(report, "xlsx"))
    sheets = openpyxl.load_workbook(packed)
    cells = [cell for sheet in sheets for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    assert labelled(sheets["Results"])["Secondary"][0].rstrip() == shown
    assert sheets["Journal"]["G2"].value.startswith(f"{shown}\nNew / */Satellite Evil\n")
    with zipfile.ZipFile(packed) as archive:
        parts = [etree.fromstring(archive.read(name)) for name in archive.namelist()]
    formulas = [each.text for part in parts for each in part.iter("{*}f")]
    assert formulas
    assert all(re.fullmatch(r"'Chart data'![$A-Z\d:]+", each) for each in formulas)

    root = xml(report)
    assert root.findtext("results/secondary/name", namespaces=NS) == shown
    assert root.findtext("journal/entry/note", namespaces=NS).startswith(f"{shown}\nNew / */Satellite Evil\n")

    html = page(report)
    assert shown in html.findtext(".//h1")
    assert markup(html) == markup(page(plain))

    with zipfile.ZipFile(io.BytesIO(render(report, "stk"))) as archive:
        assert all(re.fullmatch(r"\w[\w-]+\.(e|connect)", name) for name in archive.namelist())
        script = archive.read(archive.namelist()[-1]).decode("ascii").splitlines()
    commands = [line for line in script if not line.startswith("#")]
    assert len(commands) == 7
    assert re.fullmatch(r"New / \*/Satellite \w+", commands[-2])
    assert re.fullmatch(r'SetState \*/Satellite/\w+ FromFile "[\w-]+\.e"', commands[-1])

    for each in (report, Report(replace(report.case, event=replace(report.case.event, id="")), NOW)):
        assert save(each, "text", WorkspacePaths(tmp_path / "a")).resolve().parent == tmp_path / "a/reports"


def markup(html):
    return {(each.tag, name) for each in html.iter() for name in ("", *each.attrib)}


def test_the_page_needs_no_other_file_and_runs_no_script(tmp_path):
    html = page(report_on(tmp_path, RED))
    assert not list(html.iterlinks())
    assert not html.findall(".//script")
    assert len(html.xpath("//svg[@role='img']")) >= 5


@pytest.mark.parametrize("format", FORMATS)
def test_a_saved_report_is_whole_and_alone_in_the_reports_folder(format, tmp_path):
    report = report_on(tmp_path, GREEN)
    path = save(report, format, WorkspacePaths(tmp_path))
    assert list((tmp_path / "reports").iterdir()) == [path]
    assert path.name.startswith("90001-91001-20260313T2000_20260312T140000Z")
    assert path.stat().st_size > 500


def test_a_link_in_the_reports_folder_is_not_followed(tmp_path):
    report, outside = report_on(tmp_path, GREEN), tmp_path / "outside"
    path = save(report, "text", WorkspacePaths(tmp_path))
    outside.write_text("kept")
    path.unlink()
    path.symlink_to(outside)
    save(report, "text", WorkspacePaths(tmp_path))
    assert outside.read_text() == "kept"
    assert path.read_text() == text(report)


def test_a_full_disk_leaves_the_earlier_report_and_says_why(tmp_path, monkeypatch):
    report = report_on(tmp_path, GREEN)
    path = save(report, "text", WorkspacePaths(tmp_path))
    path.write_text("earlier")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(UsageError, match=f"{path.name} cannot be written: No space left"):
        save(report, "text", WorkspacePaths(tmp_path))
    assert [each.read_text() for each in path.parent.iterdir()] == ["earlier"]


@needs_data
def test_real_messages_at_the_edges_give_valid_xml_and_one_page(tmp_path):
    paths = sorted((DATA / "cdm/edge").iterdir())
    assert paths
    for path in paths:
        report = Report(open_target(str(path), WorkspacePaths(tmp_path), Choices())[0], NOW)
        assert xml(report).findtext("input/file", namespaces=NS) == str(path)
        assert text(report).count("\n") <= 66
