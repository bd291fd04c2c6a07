"""A program that was written against the first release (commit f3fd614) keeps working.

fixtures/surface.json is that release's surface, as record.py found it. Additions pass; removals and renames fail. These
tests use only `ccconsole.__all__` and the commands, so they do not depend on the package's layout.
"""

import re
from datetime import datetime

import pytest

import ccconsole

from . import surface
from .operating import FIXTURES, NOW, RED, recorded, records, run, workspace

FIRST = recorded("surface.json")
# The first release raised this sample to red by its maximum Pc. That now needs count_max_pc = true.
FIRST["outputs"]["screen --primary 90001 --days 3"]["shape"]["[].raised_by"] = ["NoneType"]
MESSAGE = FIXTURES / "inbox/red-1.cdm"


def check_argument(name, found, first):
    assert found["values"] == first["values"] or (first["values"], found["values"]) in {(1, "?"), ("+", "*")}, name
    assert found["repeats"] >= first["repeats"], name
    assert found["required"] <= first["required"], name
    if found["choices"]:
        assert first["choices"] and set(first["choices"]) <= set(found["choices"]), name


def check_shape(found, first):
    """A value that was known keeps its type. One that was always null in the sample only has to be there."""
    assert not first.keys() - found.keys()
    for path, types in first.items():
        if known := set(types) - {"NoneType"}:
            allowed = known | {"int"} if "float" in known else known
            assert set() < set(found[path]) - {"NoneType"} <= allowed, path


@pytest.mark.parametrize("command", FIRST["commands"])
def test_a_command_keeps_its_arguments(command):
    found, first = surface.arguments(command), FIRST["commands"][command]
    assert not first["flags"].keys() - found["flags"].keys()
    for flag, facts in first["flags"].items():
        check_argument(flag, found["flags"][flag], facts)
    count = len(first["positionals"])
    for place, facts in enumerate(first["positionals"]):
        check_argument(place, found["positionals"][place], facts)
    added = [facts for flag, facts in found["flags"].items() if flag not in first["flags"]]
    assert not any(each["required"] for each in added + found["positionals"][count:])


@pytest.mark.parametrize("call", FIRST["outputs"])
def test_a_command_keeps_its_json(stored, call):
    found, first = surface.output(call), FIRST["outputs"][call]
    assert found["status"] == first["status"]
    check_shape(found["shape"], first["shape"])


@pytest.mark.slow
def test_watch_keeps_its_json(webhook):
    found = surface.watch_output()
    assert found["status"] == 0
    check_shape(found["shape"], FIRST["watch"]["shape"])


def test_events_keeps_its_csv_columns(stored):
    columns = run("events", "--csv").out.lstrip("\ufeff").splitlines()[0].split(",")
    assert set(FIRST["csv"]) <= set(columns)


@pytest.mark.parametrize(
    ("call", "status"),
    [
        ("assess inbox/green.cdm --fail-on amber", 0),
        ("assess inbox/green.cdm inbox/damaged.cdm", 1),
        ("assess inbox/green.cdm --no-such-flag", 2),
        ("show no-such-event", 2),
        ("events --workspace nowhere", 2),
        ("assess inbox/red-1.cdm inbox/damaged.cdm --fail-on red", 3),
        ("ingest inbox/red-1.cdm --fail-on red", 3),
        ("events --fail-on red", 3),
        ("handover --fail-on red", 3),
        ("screen --primary 90001 --days 3 --fail-on green", 3),
        ("verify inbox/red-1.cdm --dv=0.1mm/s --lead=0.5rev --strict", 3),
    ],
)
def test_exit_statuses(stored, call, status):
    assert run(*call.split()).status == status


def test_the_environment_names_the_workspace_and_the_user(stored, monkeypatch):
    monkeypatch.chdir(stored / "inbox")
    (event,) = records("decide", RED, "watch", CCCONSOLE_WORKSPACE=str(stored), CCCONSOLE_USER="relief")
    assert event["decision"]["user"] == "relief"


def test_the_environment_asks_for_tracebacks(stored):
    with pytest.raises(Exception, match="no-such-event"):
        run("show", "no-such-event", CCCONSOLE_DEBUG="1")


def test_the_environment_gives_the_mail_password(stored):
    config = stored / "ccconsole.toml"
    config.write_text(config.read_text().replace('security = "none"', 'user = "console"'))
    assert "CCCONSOLE_MAIL_PASSWORD" in run("alerts", "--test").out
    assert "CCCONSOLE_MAIL_PASSWORD" not in run("alerts", "--test", CCCONSOLE_MAIL_PASSWORD="for the test").out


@pytest.mark.slow
@pytest.mark.parametrize("variable", ["LC_ALL", "LC_CTYPE", "LANG"])
def test_a_locale_without_utf_8_gives_ascii(stored, variable):
    words = "show", "inbox/red-1.cdm", "--pane", "summary", "--pane", "b-plane"
    assert not run(*words).out.isascii()
    result = run(*words, **{"LC_ALL": "", "LC_CTYPE": "", variable: "C"})
    assert result.status == 0 and result.out.isascii()


@pytest.fixture
def every_key(tmp_path):
    with workspace(tmp_path, "every-key.toml"):
        (tmp_path / "gravity.txt").write_text("2 0 -4.84165e-4 0\n2 1 0 0\n2 2 2.439e-6 -1.400e-6\n")
        (tmp_path / "password.txt").write_text("for the test\n")
        (tmp_path / "authorities.pem").touch()  # read only when something is sent
        yield tmp_path / "ccconsole.toml"


def test_every_configuration_key_is_accepted(every_key):
    records("ingest", "inbox/red-1.cdm")
    assert records("events")[0]["hbr_m"] == 4 + 1.5
    assert ccconsole.assess(ccconsole.read(MESSAGE)[0], config=every_key)["hbr_m"] == 4 + 1.5


def test_an_unknown_key_is_refused_in_every_table(every_key):
    """Otherwise a key that was removed would pass the test above."""
    text = every_key.read_text()
    for end in (0, *(header.end() for header in re.finditer(r"(?m)^\[.*\n", text))):
        every_key.write_text(f"{text[:end]}no_such_key = 1\n{text[end:]}")
        result = run("ingest", "inbox/red-1.cdm")
        assert result.status == 2 and "no_such_key" in result.err, text[:end][-40:]


@pytest.mark.parametrize("function", FIRST["functions"])
def test_a_function_keeps_its_arguments(function):
    assert function in ccconsole.__all__
    found, first = surface.parameters(function), FIRST["functions"][function]
    assert [each for each in first if each not in found] == []
    positional = [each for each in first if each["kind"] != "KEYWORD_ONLY"]
    assert found[: len(positional)] == positional
    assert all(each["default"] is not None for each in found if each not in first)


def test_a_message_keeps_its_attributes():
    (message,) = ccconsole.read(MESSAGE)
    for expression, expected in FIRST["message"].items():
        value = message
        for name in re.findall(r"\w+", expression)[1:]:
            value = value[int(name)] if name.isdigit() else getattr(value, name)
        assert surface.plain(value) == expected, expression
    assert message.raw == MESSAGE.read_bytes()
    assert message.swapped().objects == message.objects[::-1]


def test_the_functions_give_the_commands_json(stored):
    now = datetime.fromisoformat(NOW)
    (message,) = ccconsole.read(MESSAGE)
    assert [ccconsole.assess(message) | {"file": str(MESSAGE)}] == records(
        "assess", str(MESSAGE), "--workspace", "inbox"
    )
    burns = ccconsole.plan(message, dv_m_s=0.02, lead_s=3000, now=now)
    assert burns == records("maneuver", str(MESSAGE), "--dv=0.02", "--lead=3000s", "--workspace", "inbox")
    approaches = ccconsole.screen("inbox/catalogue.tle", [90001], start=now, days=3)
    check_shape(surface.shape(approaches), FIRST["outputs"]["screen --primary 90001 --days 3"]["shape"])


def test_the_functions_raise_value_errors():
    with pytest.raises(ValueError):
        ccconsole.read(FIXTURES / "inbox/damaged.cdm")
    with pytest.raises(ValueError):
        ccconsole.assess(ccconsole.read(MESSAGE)[0], method="no such method")
    with pytest.raises(ValueError):
        ccconsole.screen(FIXTURES / "inbox/catalogue.tle", [12345], start=datetime.fromisoformat(NOW))
