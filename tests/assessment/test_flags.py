"""Every code and rule has its text, and a check's text is the same whatever a message puts into it."""

from dataclasses import replace

import pytest

from ccconsole.assessment import level, method_checks, quality
from ccconsole.assessment.assess import analyse
from ccconsole.assessment.flags import FLAGS, FlagCode
from ccconsole.assessment.risk import LevelRule
from ccconsole.astro.covariance import Condition
from ccconsole.config.policy import Policy
from ccconsole.formats.cdm.message import Tracking
from ccconsole.probability.pc_3d.linearity import Doubt
from tests.samples import RED


@pytest.mark.parametrize(
    ("table", "members"),
    [
        (FLAGS, FlagCode),
        (level.REASONS, LevelRule),
        (method_checks.REASONS, Doubt),
        (quality.COVARIANCE_CODES, Condition),
    ],
)
def test_each_table_has_every_member_of_its_enum(table, members):
    assert set(table) == set(members)


def test_braces_in_a_message_stay_text():
    found = analyse(replace(RED.message(), notes=("OBS_USED is {0} {x}",)), Policy()).assessment
    assert [flag.text for flag in found.flags] == ["Unreadable field: OBS_USED is {0} {x}"]


@pytest.mark.parametrize("tracking", [None, Tracking(), Tracking(span_s=86400.0, observations_used=20.0)])
def test_every_check_shows_its_figures(tracking):
    message = RED.message()
    objects = tuple(replace(item, tracking=tracking or item.tracking) for item in message.objects)
    texts = [check.flag.text for check in analyse(replace(message, objects=objects), Policy()).checks]
    assert len(texts) > 20
    assert not [text for text in texts if "{" in text or "None" in text]
