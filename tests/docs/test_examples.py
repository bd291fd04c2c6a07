"""What the manual tells its reader to type does work, and gives the JSON that it describes."""

import inspect
import re
import shlex

import pytest

import ccconsole
from ccconsole.cli.main import parse
from ccconsole.config import settings
from ccconsole.views import theme
from tests.docs.pages import PAGES, blocks, rows, spans, text
from tests.docs.test_records import documented


def pages_with(language):
    return [page for page in PAGES if blocks(page, language)]


@pytest.mark.parametrize("page", [page for page in pages_with("sh") if page != "docs/validation.md"])
def test_a_pages_commands_run_one_after_another(page, samples, command):
    lines = [line for block in blocks(page, "sh") for line in block.splitlines() if line.startswith("ccconsole ")]
    assert lines
    for line in lines:
        words = shlex.split(line.partition(" > ")[0], comments=True)[1:]
        if words[0] == "watch":  # it never ends; tests/cli/test_service.py runs it
            assert parse(words).run
            continue
        stated = re.search(r"# exits with (\d)", line)
        result = command(*words)
        assert result.status == (int(stated[1]) if stated else 0), f"{line}\n{result.err}"
        assert result.out, line


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples_run(page, samples, capsys):
    for block in blocks(page, "python"):
        exec(compile(block, page, "exec"), {})
        assert capsys.readouterr().out


@pytest.mark.parametrize("page", pages_with("toml"))
def test_configurations_and_themes_load(page, tmp_path):
    for block in blocks(page, "toml"):
        path = tmp_path / "example.toml"
        path.write_text(block)
        if block.startswith("# themes/"):
            assert theme.load("example", tmp_path).styles != theme.load("light", tmp_path).styles
        else:
            assert settings.load(path) != settings.Config()


def test_the_api_is_listed_with_its_arguments():
    listed = {}
    for call, keywords, _ in rows(text("docs/python.md"), "Function"):
        name, *arguments = re.findall(r"\w+", call)
        listed[name] = arguments + spans(keywords)
    exported = {name: getattr(ccconsole, name) for name in ccconsole.__all__}
    functions = {name: value for name, value in exported.items() if inspect.isfunction(value)}
    assert listed == {name: list(inspect.signature(function).parameters) for name, function in functions.items()}
    classes = {name for names, _ in rows(text("docs/python.md"), "Class") for name in spans(names)}
    assert classes == exported.keys() - functions.keys()


def test_json_has_just_the_listed_keys(samples, command):
    listed = {name: set(keys) for name, keys in documented().items()}
    listed["burn"].remove("cost")  # only where it is asked for
    with (samples / "ccconsole.toml").open("a") as file:
        file.write("[stations.Polar]\nlatitude_deg = 78\nlongitude_deg = 15\n")
    (samples / "empty.cdm").touch()
    command("ingest")
    burn = "--dv=5cm/s", "--lead=1.5rev", "--json"
    assessment, rejection = command("assess", "alert.cdm", "empty.cdm", "--json").json
    (event,) = command("decide", "90001-91007", "mitigate", *burn).json
    (verification,) = command("verify", "90001-91007", "--json").json
    found = {
        "assessment": assessment,
        "rejection": rejection,
        "event": event,
        "entry": event["decision"],
        "order": event["burn"],
        "goal": event["burn"]["goal"],
        "burn": verification["flown"],
        "cost": command("maneuver", "alert.cdm", "--cost", *burn).json[0]["cost"],
        "verification": verification,
        "pass": command("passes", "90001-91007", "--json").json[0],
    }
    assert {name: set(keys) for name, keys in found.items()} == {name: listed[name] for name in found}
