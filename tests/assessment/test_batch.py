"""A message gets the same assessment in a batch as alone."""

import random
from dataclasses import replace

import pytest

from ccconsole.assessment import assess
from ccconsole.assessment.batch import assess_all
from ccconsole.assessment.records import Choices, Method
from ccconsole.config.policy import KnownObject, Level, Policy, Thresholds
from ccconsole.demo.scenario import routine
from ccconsole.formats.read import read_file
from tests.reference import DATA, needs_data
from tests.workspace.workspaces import NOW, message

STRICT = Thresholds(red=1e-6, amber=1e-9, amber_miss_m=500, avoidance_box=Level.AMBER)
POLICY = Policy(
    objects={"90002": KnownObject(True, thresholds=STRICT), "93003": KnownObject(True, None, None, 2.0, 9.0)}
)


def assert_same(messages, policy, choices=None):
    for each, found in zip(messages, assess_all(messages, policy, choices), strict=True):
        alone = assess.analyse(each, policy, choices).assessment
        assert replace(found, pc_max=None) == replace(alone, pc_max=None)
        assert found.pc_max == (alone.pc_max and pytest.approx(alone.pc_max, rel=1e-6))  # the search may go finer


def generated():
    dice = random.Random(3)
    odd = [message(level) for level in ("deep red", "red", "amber", "unknown")] + [message(approach_angle_deg=0.05)]
    return [routine(number, NOW, dice).message() for number in range(30)] + odd


@pytest.mark.parametrize("choices", [None, Choices(hbr_m=20.0, method=Method.TWO_D)])
def test_generated_messages(choices):
    assert_same(generated(), POLICY, choices)


def test_everyday_messages_do_go_as_a_batch(monkeypatch):
    monkeypatch.setattr(assess, "assess_risk", None)
    assert not any(isinstance(each, Exception) for each in assess_all(generated()[:30], Policy()))


@needs_data
def test_real_messages():
    files = sorted(path for path in (DATA / "cdm").glob("*/*") if path.parent.name not in ("formation", "alfano"))
    assert_same([each for path in files for each in read_file(path)[1].messages], Policy())
