from dataclasses import replace
from datetime import datetime

import pytest

from ccconsole.config.sites import Site
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.formats.read import read_elements
from tests.flights import catalogue_text, planted
from tests.maneuvers.cases import FAST, state_of
from tests.samples import HOUR, NOW
from tests.screening.test_passes import AGREE_S, CLOCK, skyfield

MESSAGE = replace(FAST, tca=NOW + 40 * HOUR).message()
EVENT = "90001-91001"
SITES = {"radar": Site("Dish", 52.0, 10.0, 0.0, 10.0), "station": Site("Mast", 67.9, 21.1, 0.0, 5.0)}
# Element sets that pass through the message's states.
TEXT = catalogue_text(
    *(planted(id, state_of(MESSAGE, k), MESSAGE.tca, 0.0, 1e-6) for k, id in enumerate(("90001", "91001")))
)
SETS = dict(zip(("station", "radar"), read_elements(TEXT.encode(), "").element_sets[1:], strict=True))


@pytest.fixture(autouse=True)
def event(ops, command):
    (ops / "ccconsole.toml").write_text(
        "".join(
            f"[{kind}s.{site.name}]\nlatitude_deg = {site.latitude_deg}\nlongitude_deg = {site.longitude_deg}\n"
            for kind, site in SITES.items()
        )
    )
    (ops / "inbox/a.cdm").write_text(to_kvn(MESSAGE))
    command("ingest")


def listed(command, kind, **options):
    return [each for each in command("passes", EVENT, "--json", **options).json if each["kind"] == kind]


def skyfields(kind, end):
    satellite, place = skyfield(SETS[kind], SITES[kind])
    times, events = satellite.find_events(place, *CLOCK.from_datetimes([NOW, end]), SITES[kind].least_elevation_deg)
    return [time.timestamp() for time in times.utc_datetime()[events == 2]]


def settings_s(found):
    return [datetime.fromisoformat(each["set"]).timestamp() for each in found if each["in_time"]]


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "hours_before"), [("radar", 24), ("station", 15)])
def test_the_passes_before_each_deadline_match_skyfield(command, ops, kind, hours_before):
    """From the message's state they differ as the propagator's drag and field differ from SGP4's, by some seconds."""
    wanted, flown = skyfields(kind, MESSAGE.tca - hours_before * HOUR), listed(command, kind)
    assert len(wanted) > 1 and settings_s(flown) == pytest.approx(wanted, abs=10, rel=0)
    assert flown[0]["orbit"] == "the message's state" and not flown[-1]["in_time"]
    (ops / "inbox/all.tle").write_text(TEXT)
    command("ingest")
    found = listed(command, kind)
    assert settings_s(found) == pytest.approx(wanted, abs=AGREE_S, rel=0) and "element set" in found[0]["orbit"]


def test_once_the_uplink_is_overdue_the_burn_is_the_deadline(command):
    command("decide", EVENT, "mitigate", "--dv=1cm/s", "--lead=3h")
    found = listed(command, "station", now=MESSAGE.tca - 14 * HOUR)
    assert {datetime.fromisoformat(each["due"]) for each in found} == {MESSAGE.tca - 3 * HOUR}
    assert "before the burn" in command("show", EVENT, "--pane", "passes", now=MESSAGE.tca - 14 * HOUR).words


def test_an_element_set_that_is_far_from_the_message_is_passed_over(command, ops):
    (ops / "inbox/all.tle").write_text(catalogue_text(planted("91001", state_of(MESSAGE, 1), MESSAGE.tca + HOUR, 0.0)))
    command("ingest")
    assert "the message's state, since its element set" in listed(command, "radar")[0]["orbit"]


def test_with_no_site_it_says_how_to_add_one(command, ops):
    (ops / "ccconsole.toml").write_text("")
    assert "[radars.NAME]" in command("passes", EVENT).err and "Passes" not in command("show", EVENT).out
