"""An approach from element sets takes its level from its plain Pc, and calls for better data."""

import json
import math
from dataclasses import replace
from datetime import timedelta

import pytest

from ccconsole.alerts import content
from ccconsole.alerts.detector import AlertDetector
from ccconsole.assessment.assess import analyse
from ccconsole.assessment.flags import tags
from ccconsole.assessment.source import SCREENING_ORIGINATOR
from ccconsole.cli.main import main
from ccconsole.config.policy import Level, Policy, Thresholds
from ccconsole.demo.conjunctions import Conjunction, Craft
from ccconsole.screening.messages import written
from ccconsole.views.layout import plain_text
from ccconsole.views.panes.summary import summary_pane
from ccconsole.workspace.opening import open_case
from tests.clock import START
from tests.samples import TCA, only_event, open_workspace, with_objects

SIGMAS_M = (100.0, 300.0, 100.0)
HBR_M = 5.0
RADIAL_SIGMA_M = math.hypot(100.0, 100.0)
# The horizontal axis of the B-plane bisects the two tracks, which are 100 degrees apart.
HORIZONTAL_SIGMA_M = math.sqrt(2) * math.hypot(300 * math.cos(math.radians(50)), 100 * math.sin(math.radians(50)))
PEAK = HBR_M**2 / (2 * RADIAL_SIGMA_M * HORIZONTAL_SIGMA_M)


def approach(sigmas):
    """With a small HBR, Pc is PEAK exp(-l^2 / 2), and its maximum is 2 PEAK / (e l^2)."""
    usual = Conjunction(TCA, START - timedelta(hours=1), radial_m=sigmas * RADIAL_SIGMA_M, horizontal_m=0.0)
    primary = replace(usual.primary, sigmas_m=SIGMAS_M)
    message = replace(usual, primary=primary, secondary=Craft("91001", "ROCK", sigmas_m=SIGMAS_M)).message()
    message = with_objects(message, default_covariance=True)
    return replace(message, originator=SCREENING_ORIGINATOR, pc_reported=None)


@pytest.mark.parametrize(
    ("sigmas", "red", "count_max_pc", "level"),
    [
        (1.0, 1e-4, None, Level.RED),
        (2.2, 1e-4, None, Level.AMBER),  # by its Pc
        (3.5, 1e-4, None, Level.GREEN),  # its maximum is only amber
        (3.5, 1e-5, None, Level.AMBER),  # its maximum reaches red
        (3.5, 1e-4, True, Level.AMBER),
        (3.5, 1e-5, True, Level.RED),
        (3.5, 1e-5, False, Level.GREEN),
    ],
)
def test_the_level(sigmas, red, count_max_pc, level):
    found = analyse(approach(sigmas), Policy(Thresholds(red, red / 10, count_max_pc))).assessment
    assert found.pc == pytest.approx(PEAK * math.exp(-(sigmas**2) / 2), rel=0.01)
    assert found.pc_max == pytest.approx(2 * PEAK / (math.e * sigmas**2), rel=0.01)
    assert found.level is level
    assert tags(found.flags).replace("DIL", "").strip() == "SCR"


@pytest.mark.slow
def test_neither_the_summary_nor_the_mail_recommends_a_burn(tmp_path):
    workspace = open_workspace(tmp_path, '[alerts]\nquiet_after = "0h"')
    workspace.event_cache.add([written(approach(1.0))])
    (alert,) = AlertDetector(workspace).detect()
    summary = plain_text([summary_pane(open_case(workspace, only_event(workspace)), START, 200)], 200)
    for text in (summary, content.letter([alert], workspace, ()).body):
        assert "Get better data" in " ".join(text.split())
        assert "cm/s" not in text
    assert "Next: ask for better data" in summary


@pytest.mark.slow
def test_a_burn_that_is_asked_for_goes_by_the_plain_pc_with_the_maximum_beside_it(tmp_path, capsys):
    workspace = open_workspace(tmp_path)
    workspace.event_cache.add([written(approach(1.0))])
    command = ["maneuver", only_event(workspace).id, "--dv", "10cm/s", "--lead", "4h", "--workspace", str(tmp_path)]
    main([*command, "--json"])
    (burn,) = json.loads(capsys.readouterr().out)
    assert burn["meets_goal"]
    assert burn["pc"] == burn["pc_counted"] < 1e-9 < burn["pc_max"]
    main(command)
    assert f"{burn['pc_max']:.1e}" in capsys.readouterr().out
