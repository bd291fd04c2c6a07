"""A message gets exactly the same assessment in any batch as alone, and one that raises an error costs no other."""

import random
from dataclasses import replace

import pytest

from ccconsole.assessment import assess
from ccconsole.assessment.assess import analyse, assess_all
from ccconsole.assessment.records import Choices, Method
from ccconsole.config.policy import KnownObject, Level, Policy, Thresholds
from ccconsole.demo.scenario import routine
from ccconsole.formats.read import read_file
from tests.assessment.test_geometry import ODD, with_second
from tests.reference import DATA, needs_data
from tests.samples import CURVED, GREEN, NOW, RED, conjunction

STRICT = Thresholds(red=1e-6, amber=1e-9, amber_miss_m=500, avoidance_box=Level.AMBER)
POLICY = Policy(
    objects={
        "90002": KnownObject(own=True, thresholds=STRICT),
        "93003": KnownObject(own=True, radius_front_m=2.0, radius_side_m=9.0),
    }
)


def assert_same(messages, policy, choices=None):
    alone = [analyse(message, policy, choices).assessment for message in messages]
    assert assess_all(messages, policy, choices) == alone
    assert assess_all(messages[::-3], policy, choices) == alone[::-3]


def generated():
    dice = random.Random(3)
    messages = [routine(number, NOW, dice).message() for number in range(20)]
    messages += [with_second(**changes) for changes in ODD.values()]
    messages += [conjunction(1, "FOG", miss_m, sigmas_m=(2e3, 9e3, 2e3)).message() for miss_m in (3.0, 30.0, 900.0)]
    messages += [conjunction(2, "BLIND", miss_m, sigmas_m=None).message() for miss_m in (1.0, 90.0, 9e3)]
    messages += [replace(CURVED.message(), hbr_m=hbr_m) for hbr_m in (3.0, 30.0)]
    return [*messages, replace(RED, approach_angle_deg=0.05).message(), replace(RED.message(), miss_m=9e3)]


@pytest.mark.slow
@pytest.mark.parametrize(
    "choices", [None, Choices(hbr_m=20.0, method=Method.TWO_D), Choices(sigmas_m=(None, (20.0, 200.0, 30.0)))]
)
def test_generated_messages(choices, caplog):
    assert_same(generated(), POLICY, choices)
    assert not caplog.records  # no batch had to be split


@needs_data
def test_real_messages():
    files = sorted(path for path in (DATA / "cdm").glob("*/*") if path.parent.name not in ("formation", "alfano"))
    assert_same([message for path in files for message in read_file(path)[1].messages], Policy())


def test_no_messages():
    assert assess_all([], Policy()) == []


def test_like_messages_go_through_the_engine_together(monkeypatch):
    sizes = []
    real = assess.assess_risk

    def counting(encounter, *arguments, **options):
        sizes.append(len(encounter.miss_m))
        return real(encounter, *arguments, **options)

    monkeypatch.setattr(assess, "assess_risk", counting)
    assess_all([RED.message(), GREEN.message(), CURVED.message()], Policy())
    assert sizes == [3]


@pytest.mark.parametrize("place", [0, 2, 4])
def test_a_message_that_breaks_the_arrays_gives_its_error_with_a_logged_traceback(caplog, place):
    sound = RED.message()
    state = replace(sound.objects[1].state, frame="MARS")
    broken = replace(sound, message_id="broken", objects=(sound.objects[0], replace(sound.objects[1], state=state)))
    messages = [sound] * 4
    messages.insert(place, broken)
    outcomes = assess_all(messages, Policy())
    assert isinstance(outcomes.pop(place), ValueError)
    assert [outcome.level for outcome in outcomes] == [Level.RED] * 4
    assert len(caplog.records) == 1
    assert "'broken'" in caplog.text
    assert "Traceback" in caplog.text


def test_a_fault_that_shows_only_in_a_batch_is_logged_too(monkeypatch, caplog):
    real = assess.measure
    monkeypatch.setattr(assess, "measure", lambda batch: real(batch)[:1])
    assert [outcome.level for outcome in assess_all([RED.message()] * 2, Policy())] == [Level.RED] * 2
    assert "Traceback" in caplog.text
