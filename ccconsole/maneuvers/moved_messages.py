"""Messages moved onto other orbits, and assessed there. Results are remembered, since most outlive a change."""

from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from ccconsole.assessment.assess import Analysis, analyse, assess_moved
from ccconsole.assessment.records import Choices
from ccconsole.astro.two_body import LeavesOrbit
from ccconsole.cancellation import checkpoint
from ccconsole.config.policy import Policy
from ccconsole.errors import PlanningError
from ccconsole.events.burns import Corrections
from ccconsole.events.event import Update
from ccconsole.formats.cdm.message import Message
from ccconsole.maneuvers.displacement import BurnCases, apply_burns

_MOST_REMEMBERED = 8000  # about 10 kB each


class MovedMessage(NamedTuple):
    analysis: Analysis  # its assessment keeps the message's TCA
    tca: datetime  # of the moved encounter


class MovedMessages:
    def __init__(self, message_of: Callable[[Update], Message | None], policy: Policy) -> None:
        self.message_of = message_of
        self._policy = policy
        self._known: dict[object, MovedMessage] = {}

    def received(self, update: Update, choices: Choices) -> Analysis:
        """Raises PlanningError if the message is no longer stored."""
        key = _key(update, choices, ())
        found = self._known.get(key)
        if found is None:
            checkpoint()
            message = self.message_of(update)
            if message is None:
                raise PlanningError(f"message {update.assessment.message_id} has just been replaced; try again")
            found = MovedMessage(analyse(message, self._policy, choices), message.tca)
            self._remember({key: found})
        return found.analysis

    def moved(self, update: Update, choices: Choices, orbits: Sequence[Corrections]) -> list[MovedMessage]:
        """The message on each orbit. It must have usable states."""
        found = {orbit: known for orbit in orbits if (known := self._known.get(_key(update, choices, orbit)))}
        if missing := [orbit for orbit in dict.fromkeys(orbits) if orbit not in found]:
            analysis = self.received(update, choices)
            found[()] = MovedMessage(analysis, analysis.assessment.tca)
            if missing := list(filter(None, missing)):
                checkpoint()
                found.update(zip(missing, _move(analysis, missing), strict=True))
                self._remember({_key(update, choices, orbit): found[orbit] for orbit in missing})
        return [found[orbit] for orbit in orbits]

    def _remember(self, results: dict[object, MovedMessage]) -> None:
        if len(self._known) > _MOST_REMEMBERED:
            self._known = dict(list(self._known.items())[_MOST_REMEMBERED // 2 :])
        self._known.update(results)


def _key(update: Update, choices: Choices, corrections: Corrections) -> object:
    return update.serial, update.content_key, update.borrowed_from, choices, corrections


def _move(analysis: Analysis, orbits: Sequence[Corrections]) -> list[MovedMessage]:
    assert analysis.encounter is not None
    tca = analysis.assessment.tca
    burns: dict[str, BurnCases] = {}
    for row, corrections in enumerate(orbits):
        for correction in corrections:
            if correction.burn_id not in burns:
                of_secondary = correction.satellite_id != analysis.assessment.primary.id
                zeros = np.zeros((len(orbits), 3))
                burns[correction.burn_id] = BurnCases(correction.burn, of_secondary, zeros, np.zeros(len(orbits)))
            burns[correction.burn_id].dv_m_s[row] = correction.burn.dv_m_s
            burns[correction.burn_id].errors[row] = correction.error
    try:
        moved, delays_s = apply_burns(analysis.encounter, tca, list(burns.values()))
    except LeavesOrbit as error:
        raise PlanningError(f"a scheduled burn is too large: {error}") from None
    return [
        MovedMessage(found, tca + timedelta(seconds=delay_s))
        for found, delay_s in zip(assess_moved(analysis, moved), delays_s.tolist(), strict=True)
    ]
