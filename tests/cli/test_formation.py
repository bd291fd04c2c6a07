import math
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from ccconsole.demo.formation import PARTNER
from tests.flights import GRAZE, PAIR, after_burns, closest, coast, partners_oem
from tests.maneuvers.cases import MU, state_of
from tests.samples import HOUR, update, write_messages

EVENT = "90004-91777"
OWN, OTHER = state_of(GRAZE.message()), state_of(GRAZE.message(), 1)
RATE_RAD_S = math.sqrt(MU / np.linalg.norm(OWN[:3]) ** 3)


@pytest.fixture
def arrive(ops, command):
    (ops / "ccconsole.toml").write_text(PAIR)

    def run(oem=None, **conjunctions):
        write_messages(ops / "inbox", **conjunctions)
        if oem:
            (ops / "inbox/partner.oem").write_text(oem)
        assert command("ingest").status == 0
        return {each["primary"]["id"]: each for each in command("events", "--json").json}

    return run


def choices(command, *words):
    return {each["choice"]: each for each in command("formation", *words, "--json").json[0]["choices"]}


def test_a_green_message_that_endangers_the_partner_gives_a_red_row(arrive, command, ops):
    """The same pass, generated as the partner's own message, is the reference."""
    rows = arrive(partners_oem(across_m=0.0), graze=GRAZE)
    write_messages(ops, direct=replace(GRAZE, primary=PARTNER, altitude_m=GRAZE.altitude_m + 170, radial_m=30.0))
    (direct,) = command("assess", "direct.cdm", "--json").json
    assert (rows["90004"]["level"], rows["90005"]["level"]) == ("green", "red")
    assert rows["90005"]["pc"] == pytest.approx(direct["pc"], rel=1e-3)
    assert "with the covariance and radius of TANDEM-A" in rows["90005"]["flags"][0]["text"]
    summary = command("show", EVENT, "--pane", "summary").words
    assert "RED It passes the partner TANDEM-B" in summary and "needs no decision" not in summary
    assert "green It passes the partner TANDEM-A" in command("show", "90005", "--pane", "summary").words


def test_the_partners_event_follows_messages_and_ephemerides_in_any_order(arrive):
    assert list(arrive(graze=GRAZE)) == ["90004"]
    assert arrive(partners_oem())["90005"]["level"] == "red"
    assert arrive()["90005"]["messages"] == 1
    row = arrive(later=update(GRAZE, radial_m=400.0))["90005"]
    assert (row["level"], row["messages"]) == ("green", 2)


def test_a_partners_what_if_does_not_replace_its_operational_ephemeris(arrive, command, ops):
    option = partners_oem(update(GRAZE), rtn_m=(-400.0, 0.0, 0.0))
    (ops / "inbox/partner-special.oem").write_text(option)
    assert list(arrive(graze=GRAZE)) == ["90004"]
    assert "only a what-if ephemeris" in command("show", EVENT, "--pane", "summary").words
    row = arrive(partners_oem())["90005"]
    assert row["level"] == "red" and any("partner.oem; by its ephemeris" in flag["text"] for flag in row["flags"])
    assert "RED It passes the partner TANDEM-B" in command("show", EVENT, "--pane", "summary").words
    assert arrive()["90005"]["messages"] == 2


@pytest.mark.slow
def test_a_partner_far_ahead_is_judged_at_its_own_tca(arrive, command):
    arrive(partners_oem(rtn_m=(0.0, 3000.0, 0.0), across_m=0.0), graze=GRAZE)
    along = OWN[3:] / np.linalg.norm(OWN[3:])
    ahead = OWN + np.concatenate([3000 * along, -3000 * RATE_RAD_S * OWN[:3] / np.linalg.norm(OWN[:3])])
    delay_s, miss_m = closest(ahead, OTHER)
    found = command("formation", EVENT, "--json").json[0]["prediction"]
    assert found["miss_m"] == pytest.approx(miss_m, abs=0.05)
    assert found["tca"] == f"{GRAZE.tca + timedelta(seconds=round(delay_s, 3)):%Y-%m-%dT%H:%M:%S.%f}"[:-3] + "Z"


@pytest.mark.slow
@pytest.mark.parametrize("configured", ["", "radius_m = 3\n"])
def test_the_radius_that_the_operator_gave_holds_for_the_partner(arrive, command, ops, configured):
    (ops / "ccconsole.toml").write_text(PAIR.replace("name", configured + "name"))
    arrive(partners_oem(rtn_m=(-170.0, 0.0, 0.0)), graze=GRAZE)
    assert command("formation", EVENT, "--hbr=40", "--json").json[0]["prediction"]["hbr_m"] == pytest.approx(40)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("hours_after", "cause"), [(None, "there is no ephemeris for it"), (-1.0, "send one that covers TCA")]
)
def test_a_partner_with_no_prediction_is_unknown(arrive, command, ops, hours_after, cause):
    arrive(hours_after and partners_oem(hours_after=hours_after), graze=GRAZE)
    summary = command("show", EVENT, "--pane", "summary").words
    assert "UNKNOWN Its partner TANDEM-B has no prediction" in summary and cause in summary
    assert command("verify", EVENT, "--dv=1cm/s", "--lead=1h", "--json").json[0]["finding"] == "check the partner"


@pytest.mark.slow
def test_the_separation_follows_clohessy_and_wiltshire(arrive, command):
    """They hold for the first turns. Over a day J2 makes the helix drift, so the rest comes from an integration."""
    arrive(partners_oem(rtn_m=(170.0, -170.0, 0.0)), graze=GRAZE)
    dv_m_s, lead_s = 0.02, math.pi / RATE_RAD_S
    found = choices(command, EVENT, "--dv=0.02", "--lead=0.5rev")
    since_tca = RATE_RAD_S * np.arange(-lead_s, 86400.0, 2.0)
    since_burn = since_tca + math.pi
    helix = np.array([170 * np.cos(since_tca), -170 - 340 * np.sin(since_tca), 300 * np.sin(since_tca)])
    moved = np.array([2 * (1 - np.cos(since_burn)), 4 * np.sin(since_burn) - 3 * since_burn, 0 * since_burn])
    apart_m = np.linalg.norm(helix - dv_m_s / RATE_RAD_S * moved, axis=0)
    passive, copies = found["partner passive"], found["partner copies"]
    assert passive["least_separation_m"] == pytest.approx(apart_m.min(), rel=0.03) and apart_m.min() < 150
    up, along = OWN[:3] / np.linalg.norm(OWN[:3]), OWN[3:] / np.linalg.norm(OWN[3:])
    partner = OWN + np.concatenate([170 * (up - along), RATE_RAD_S * (170 * (up - along) + 300 * np.cross(up, along))])
    day_s = np.arange(0.0, 86401.0, 10.0)
    own, theirs = (after_burns(each, (lead_s, (dv_m_s, 0, 0))) for each in (OWN, partner))
    own, coasting, copying = (coast(each, 86400, at_s=day_s)[:3] for each in (own, partner, theirs))
    assert passive["last_separation_m"] == pytest.approx(np.linalg.norm((own - coasting)[:, -1]), rel=0.01)
    assert copies["least_separation_m"] == pytest.approx(np.linalg.norm(own - copying, axis=0).min(), rel=0.01)
    assert [(each["dv_m_s"], each["regain_m_s"], each["too_close"]) for each in (passive, copies)] == [
        (0.02, 0.02, True),
        (0.04, 0.0, False),
    ]
    assert passive["partner"]["rtn_m"][0] == pytest.approx(30, abs=0.5)
    assert copies["partner"]["rtn_m"][0] == pytest.approx(30 - 4 * dv_m_s / RATE_RAD_S, abs=1.0)


@pytest.mark.slow
def test_a_burn_is_found_that_clears_both(arrive, command):
    arrive(partners_oem(), graze=GRAZE)
    found = choices(command, EVENT)
    both = found["cheapest for both"]
    assert max(both["primary"]["pc"], both["partner"]["pc"]) <= 1e-9 < found["no burn"]["partner"]["pc"]
    assert found["partner alone"]["primary"]["dv_m_s"] == [0, 0, 0] and found["partner alone"]["partner"]["pc"] <= 1e-9
    assert "cheapest for both" in command("show", EVENT).words


def test_an_event_outside_a_formation_says_so(arrive, command, ops):
    (ops / "ccconsole.toml").write_text("")
    arrive(graze=replace(GRAZE, tca=GRAZE.tca + HOUR))
    assert "has no partner" in command("formation", EVENT).err and "Formation" not in command("show", EVENT).out


@pytest.mark.slow
def test_the_demo_has_a_partner_at_risk_behind_a_green_message(command):
    rows = [line.split() for line in command("demo").out.splitlines() if "FRAGMENT 777" in line]
    assert [(row[0][:5], row[1]) for row in rows] == [("90005", "RED"), ("90004", "green")]
