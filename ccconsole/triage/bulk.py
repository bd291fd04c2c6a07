"""Many messages at once."""

from collections.abc import Sequence

from ccconsole.formats.records import Message
from ccconsole.triage.assess import analyse
from ccconsole.triage.assessment import Assessment, Choices
from ccconsole.triage.policy import Policy


def assess_all(
    messages: Sequence[Message], policy: Policy, choices: Choices | None = None
) -> list[Assessment | Exception]:
    """A message that breaks the engine gives its error, and costs no other."""
    outcomes: list[Assessment | Exception] = []
    for message in messages:
        try:
            outcomes.append(analyse(message, policy, choices).assessment)
        except Exception as error:
            outcomes.append(error)
    return outcomes
