import pytest

from ccconsole.config.policy import Level
from ccconsole.demo.workspace import demo_workspace
from ccconsole.events.burns import BurnProblem
from ccconsole.workspace import intake
from ccconsole.workspace.workspace import Workspace
from tests.clock import START


@pytest.mark.slow
def test_the_demo_has_a_burn_that_fails_and_one_that_endangers_a_second_event():
    with demo_workspace(START, seed=1) as paths:
        workspace = Workspace(paths)
        intake.read_inbox(workspace)
        failed = workspace.event("90006-91606")
        endangered = workspace.event("90007-91702")
        workspace.store.close()
    assert (failed.assessment.level, failed.warning.problem) == (Level.RED, BurnProblem.SHORT)
    assert (endangered.governing.received.level, endangered.assessment.level) == (Level.GREEN, Level.RED)
