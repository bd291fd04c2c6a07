import json
import zipfile

import openpyxl
import pytest
from lxml import etree

from ccconsole.cli.main import main
from tests.export.reports.cases import GREEN
from tests.samples import NOTICE, NOW, drop, ingest, workspace_at

EVENT, FILE = "90001-91001", "inbox/0.txt"


@pytest.fixture
def report(tmp_path, monkeypatch, capsys):
    workspace = workspace_at(tmp_path)
    ingest(workspace, drop(workspace, GREEN, "0.txt"))
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        assert main(["report", "--workspace", ".", "--now", NOW.isoformat(), *arguments]) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return run


@pytest.mark.parametrize("target", [EVENT, FILE])
def test_text_is_printed_for_an_event_or_a_file(report, target):
    assert "green: FRAGMENT 1 passes 500 m from DEMO-1 in 30h00m" in report(target)


def test_other_formats_go_to_the_reports_folder_and_the_path_is_printed(report, tmp_path):
    printed = report(EVENT, "--format", "xlsx")
    (path,) = (tmp_path / "reports").iterdir()
    assert printed == f"{path}\n"
    assert "Results" in openpyxl.load_workbook(path)


def test_the_ending_of_the_path_names_the_format_and_folders_are_made(report, tmp_path):
    assert json.loads(report(FILE, "--output", "a/b/c.HTML", "--json")) == [{"format": "html", "file": "a/b/c.HTML"}]
    assert (tmp_path / "a/b/c.HTML").read_text().startswith("<!DOCTYPE html>")
    report(FILE, "--format", "xml", "--output", "new/")
    assert [each.suffix for each in (tmp_path / "new").iterdir()] == [".xml"]


def test_stk_is_a_folder_or_an_archive(report, tmp_path):
    report(EVENT, "--format", "stk", "--output", "scenario")
    report(EVENT, "--format", "stk", "--output", "scenario.zip")
    paths = sorted((tmp_path / "scenario").iterdir())
    assert [each.suffix for each in paths] == [".e", ".e", ".connect"]
    with zipfile.ZipFile(tmp_path / "scenario.zip") as archive:
        assert sorted(archive.namelist()) == [each.name for each in paths]


def test_the_printed_schema_fits_the_printed_xml(report, capsys):
    document = etree.fromstring(report(EVENT, "--format", "xml", "--output", "-").encode())
    with pytest.raises(SystemExit):
        report("--schema")
    assert etree.XMLSchema(etree.fromstring(capsys.readouterr().out.encode())).validate(document)


@pytest.mark.parametrize("path", [FILE, "ccconsole.db"])
def test_a_report_never_replaces_what_it_is_made_from(report, path):
    before = report(FILE), report(EVENT)
    assert "would replace" in report(FILE, "--output", path, status=2)
    assert (report(FILE), report(EVENT)) == before


@pytest.mark.parametrize("path", [FILE, "ccconsole.db-wal", "ccconsole.db-shm"])
def test_a_report_on_an_event_never_replaces_a_message_or_a_part_of_the_database(report, path):
    assert "would replace" in report(EVENT, "--output", path, status=2)


def test_what_cannot_be_written_says_why_and_leaves_nothing(report, tmp_path):
    (tmp_path / "notice.csv").write_text(NOTICE)
    assert "need both objects' states" in report("notice.csv", "--format", "stk", "--output", "out", status=2)
    assert not (tmp_path / "out").exists()
    assert "cannot be written: Not a directory" in report(EVENT, "--output", "notice.csv/x.txt", status=2)
