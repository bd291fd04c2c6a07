import math
from dataclasses import replace

import pytest
from scipy.stats import ncx2

import ccconsole
from ccconsole.demo.conjunctions import Craft
from tests.reference import DATA, expected, needs_data
from tests.samples import AMBER, BLIND, CURVED, GREEN, RED, conjunction, write_messages

KEYS = {"file", "message_id", "tca", "primary", "secondary", "miss_m", "speed_m_s", "hbr_m", "hbr_source", "pc"}
KEYS |= {"pc_method", "pc_2d", "pc_max", "pc_reported", "diluted", "level", "flags"}


def codes(record):
    return {flag["code"] for flag in record["flags"]}


def test_round_covariances_give_the_rice_distribution(command, ops):
    primary = Craft("00042", "ROUND", sigmas_m=(30.0, 30.0, 30.0), radius_m=9.0)
    write_messages(
        ops, one=conjunction(7, "BALL", 60.0, sigmas_m=(40.0, 40.0, 40.0), horizontal_m=80.0, primary=primary)
    )
    (record,) = command("assess", "one.cdm", "--json").json
    assert record.keys() >= KEYS
    assert record["pc"] == pytest.approx(ncx2.cdf((10 / 50) ** 2, 2, (100 / 50) ** 2), rel=1e-6)
    assert record["miss_m"] == pytest.approx(math.hypot(60, 80), abs=1e-3)
    assert (record["primary"], record["tca"]) == ({"id": "42", "name": "ROUND"}, "2026-03-13T20:00:00.000Z")
    assert not (ops / "ccconsole.db").exists()


def test_what_is_not_known_is_null_and_the_level_unknown(command, ops):
    write_messages(ops, blind=BLIND)
    (record,) = command("assess", "blind.cdm", "--json").json
    assert [record[key] for key in ("pc", "pc_2d", "pc_max", "diluted", "level")] == [None] * 4 + ["unknown"]
    assert "at aspect 100:1" in command("show", "blind.cdm").words


def test_a_bad_file_is_named_and_costs_no_other(command, ops):
    write_messages(ops / "some", good=GREEN, bad="<html>Please sign in</html>")
    result = command("assess", "some", "missing.cdm", "--json")
    assert result.status == 1
    assert [(each["file"], "error" in each) for each in result.json] == [
        ("some/bad.cdm", True),
        ("some/good.cdm", False),
        ("missing.cdm", True),
    ]
    assert "some/bad.cdm line 1: this is a web page" in result.err


@pytest.mark.parametrize(
    ("each", "level", "status"), [(RED, "red", 3), (AMBER, "red", 0), (BLIND, "unknown", 3), (GREEN, "unknown", 0)]
)
def test_fail_on_exits_with_3_at_the_level_or_a_worse_one(command, ops, each, level, status):
    write_messages(ops, one=each)
    assert command("assess", "one.cdm", "--fail-on", level).status == status


@pytest.mark.parametrize("words", [("--hbr", "0"), ("--hbr", "nan"), ("--span", "-1h"), ("--method", "guess")])
def test_wrong_usage_exits_with_2_and_names_the_option(command, words):
    result = command("assess", "one.cdm", *words)
    assert (result.status, result.out) == (2, "")
    assert words[0] in result.err.splitlines()[-1]


def test_the_default_follows_monte_carlo_where_the_straight_line_is_green(command, ops, monkeypatch):
    monkeypatch.setattr("ccconsole.assessment.estimate._SAMPLING_S", 600.0)  # precision ends the sampling, not the time
    write_messages(ops, curved=CURVED)
    auto, straight, sampled = (
        command("assess", "curved.cdm", "--json", "--method", method).json[0]
        for method in ("auto", "2d", "monte-carlo")
    )
    low, high = sampled["pc_interval"]
    assert straight["pc"] < 1e-5 < 0.97 * low < auto["pc"] < 1.03 * high
    assert (auto["level"], auto["pc_method"], auto["pc_2d"]) == ("amber", "curvilinear", straight["pc"])
    assert "curvilinear" in codes(auto)
    assert "unchecked" in codes(straight)


def test_the_api_gives_what_the_command_gives(command, ops):
    write_messages(ops, red=RED, bad="nothing")
    (message,) = ccconsole.read("red.cdm")
    assert ccconsole.assess(message, hbr_m=12) == command("assess", "red.cdm", "--hbr", 12, "--json").json[0] | {
        "file": None
    }
    with pytest.raises(ValueError, match=r"bad\.cdm"):
        ccconsole.read("bad.cdm")


def test_an_own_satellite_is_the_primary_with_its_radius_and_thresholds(command, ops):
    write_messages(ops, one=replace(AMBER, primary=AMBER.secondary, secondary=AMBER.primary))
    (ops / "ccconsole.toml").write_text('[satellites.090001]\nname = "OURS"\nradius_m = 4.5\nred = 1e-5\n')
    (record,) = command("assess", "one.cdm", "--json").json
    assert (record["primary"], record["hbr_m"], record["level"]) == ({"id": "90001", "name": "OURS"}, 5.5, "red")


@needs_data
@pytest.mark.parametrize(("method", "tolerance"), [("auto", 0.03), ("curvilinear", 0.01)])
def test_pc_matches_nasa_on_real_messages(command, method, tolerance):
    found = {each["file"]: each for each in command("assess", DATA / "cdm/nasa", "--json", "--method", method).json}
    for row in expected("nasa"):
        record = found[str(DATA / "cdm/nasa" / row["file"])]
        assert record["pc_2d"] == pytest.approx(float(row["pc_2d"]), rel=1e-6, abs=0)
        assert record["pc"] == pytest.approx(float(row["nc_3d"]), rel=tolerance, abs=0)
        assert ("curvilinear" in codes(record)) == (row["2d_valid"] == "0")


@needs_data
def test_pc_matches_alfano_over_his_spans(command):
    for row in expected("alfano"):
        words = (
            "assess",
            DATA / "cdm/alfano" / row["file"],
            "--json",
            "--hbr",
            row["hbr_m"],
            "--span",
            row["span_s"] + "s",
        )
        (record,) = command(*words).json
        assert record["pc_2d"] == pytest.approx(float(row["pc_2d"]), rel=1e-3)
        if row["file"][-6:-4] not in ("09", "11"):
            assert record["pc"] == pytest.approx(float(row["mc"]), rel=0.05)


@pytest.mark.slow
@needs_data
def test_every_real_file_is_read_but_the_damaged(command):
    rejected = {each["file"] for each in command("assess", DATA / "cdm", "--json").json if "error" in each}
    assert rejected == set(map(str, (DATA / "cdm/damaged").iterdir()))
