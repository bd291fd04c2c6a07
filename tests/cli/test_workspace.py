import csv
import io
import re
from dataclasses import replace

import pytest

from ccconsole import __version__
from ccconsole.cli.main import COMMANDS
from ccconsole.config import settings
from tests.samples import AMBER, GREEN, HOUR, PAST, RED, update, write_messages


def test_ingest_decide_and_list(command, ops):
    write_messages(ops / "inbox", red=RED, later=update(RED, radial_m=28.0), green=GREEN, past=PAST)
    assert "4 new messages" in command("ingest").out
    assert "0 new messages, 4 already known" in command("ingest").out
    assert command("decide", "90001-91001", "track", "--note", "two passes").status == 0
    listed = [
        (each["secondary"]["name"], each["messages"], each["status"]) for each in command("events", "--json").json
    ]
    assert listed == [("RED ROCK", 2, "track"), ("CALM FOIL", 1, "new"), ("OLD NUT", 1, "new")]
    assert '"two passes"' in command("show", "90001-91001", "--pane", "summary").words


def test_an_event_that_is_unknown_or_ambiguous_gets_no_decision(command, ops):
    write_messages(ops / "inbox", red=RED, amber=AMBER)
    command("ingest")
    for name, cause in (("90001", "fits several events"), ("12345", "there is no event")):
        result = command("decide", name, "ignore")
        assert (result.status, cause in result.err) == (2, True)
    assert {each["status"] for each in command("events", "--json").json} == {"new"}


def test_a_name_is_no_formula_in_csv(command, ops):
    write_messages(ops / "inbox", red=replace(RED, secondary=replace(RED.secondary, name='=SUM(1,"2")')))
    command("ingest")
    (row,) = csv.DictReader(io.StringIO(command("events", "--csv").out))
    assert (row["secondary_name"], row["level"]) == ('\'=SUM(1,"2")', "red")


def test_without_a_terminal_the_console_prints_its_table_once(command, ops):
    write_messages(ops / "inbox", red=RED)
    result = command()
    assert (result.status, "1 RED" in result.out, "RED ROCK" in result.out, "\x1b" in result.out) == (
        0,
        True,
        True,
        False,
    )


def test_the_demo_tells_its_stories(command):
    result = command("demo")
    rows = {
        re.split(r"\s{2,}", line[line.index(" DEMO-") :])[1]: line.split()
        for line in result.out.splitlines()
        if " DEMO-" in line
    }
    assert (result.status, "damaged" in result.err) == (0, True)
    for name, marks in {
        "ROCKET BODY 7": {"RED"},
        "FRAGMENT 412": {"RED", "DIL"},
        "FRAGMENT 230": {"AMBER", "OLD", "RMS"},
        "UPPER STAGE 64": {"AMBER", "3D"},
        "CUBESAT 15": {"UNKNOWN", "COV"},
    }.items():
        assert marks <= set(rows[name])


def test_a_mistyped_workspace_does_not_pass_for_an_empty_one(command, ops):
    result = command("events", "--workspace", ops / "opps")
    assert (result.status, "there is no workspace" in result.err) == (2, True)


def test_init_writes_the_defaults_and_never_overwrites(command, ops):
    assert command("init").status == 0
    path = ops / "ccconsole.toml"
    assert settings.load(path) == settings.Config()
    defaults, _, examples = re.sub(r"^# ", "", path.read_text(), flags=re.MULTILINE).partition("## Examples")
    path.write_text(defaults)
    assert settings.load(path) == settings.Config()
    path.write_text(f"{defaults}## Examples{examples}")
    assert settings.load(path).policy.known("90001").own
    assert command("init").status == 2
    assert examples in path.read_text()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[thresholds]\n\nambre = 1e-6", "line 3: thresholds.ambre: unknown key; the nearest known key is amber"),
        ("[thresholds]\nred = 1e-6", "line 2: thresholds.red: amber (1e-05) is above red"),
        ("[thresholds]\nred = 1,5e-4", "line 2"),
        ("[satellites.5]\nradius_m = -1", "line 2: satellites.5.radius_m"),
        ("[satellites.DEMO-1]\nradius_m = 50", "line 1: satellites.DEMO-1: this is no catalogue number"),
        ("[objects.1990-037B]\nradius_m = 50", "line 1: objects.1990-037B: this is no catalogue number"),
        ('theme = "neon"', 'there is no theme "neon"'),
    ],
)
def test_a_wrong_configuration_names_its_line_and_cause(command, ops, text, cause):
    (ops / "ccconsole.toml").write_text(text)
    result = command()
    assert result.status == 2
    assert cause in result.err


def test_an_object_may_go_by_alpha_5_or_by_a_designator_that_is_repeated(ops):
    path = ops / "ccconsole.toml"
    path.write_text('[satellites.A0001]\n[satellites.sat-a]\ndesignator = "SAT-A"')
    assert set(settings.load(path).policy.objects) == {"100001", "SAT-A"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_configuration_as_an_editor_saves_it_is_the_same(ops, encoding):
    path = ops / "ccconsole.toml"
    path.write_bytes('[Satellites.5]\r\n\tName = "\u00c9TOILE"\r\n'.encode(encoding))
    assert settings.load(path).policy.known("5").name == "\u00c9TOILE"


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help_with_examples(command, name):
    result = command(name, "--help")
    assert (result.status, f"examples:\n  ccconsole {name}" in result.out) == (0, True)


def test_version_and_a_mistyped_command(command):
    assert command("--version").out == f"ccconsole {__version__}\n"
    assert "the nearest is assess" in command("asess").err


def test_an_event_is_found_with_its_objects_in_either_order(command, ops):
    write_messages(ops / "inbox", red=RED, amber=AMBER)
    command("ingest")
    for name in ("91001-90001", f"91001-90001-{RED.tca:%Y%m%d}"):
        assert "RED ROCK" in command("show", name, "--pane", "summary").words
    assert command("show", "91001-9000").status == 2


def test_ingest_says_that_the_set_clock_hides_later_messages(command, ops):
    write_messages(ops / "inbox", red=RED)
    assert f"The next is from {RED.created:%Y-%m-%d %H:%M}" in command("ingest", now=RED.created - HOUR).err
    assert command("ingest", now=RED.created).err == ""
