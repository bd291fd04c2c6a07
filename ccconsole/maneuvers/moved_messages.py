"""Messages moved onto other orbits, and assessed there. Results are remembered, since most outlive a change."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from ccconsole.assessment.assess import Analysis, analyse_all, assess_moved
from ccconsole.assessment.records import Choices
from ccconsole.astro.two_body import LeavesOrbit
from ccconsole.cancellation import checkpoint
from ccconsole.config.policy import Policy
from ccconsole.errors import PlanningError
from ccconsole.events.burns import Corrections
from ccconsole.events.update import Update
from ccconsole.formats.cdm.message import Message
from ccconsole.maneuvers.displacement import BurnCases, apply_burns
from ccconsole.probability.encounter import Body, Encounter

_MOST_REMEMBERED = 8000  # about 10 kB each


class MovedMessage(NamedTuple):
    analysis: Analysis  # its assessment keeps the message's TCA
    tca: datetime  # of the moved encounter


class MoveRequest(NamedTuple):
    update: Update
    choices: Choices
    orbits: Sequence[Corrections]  # no corrections stand for the message as received


class _Case(NamedTuple):
    received: Analysis
    corrections: Corrections


class MovedMessages:
    def __init__(self, message_of: Callable[[Update], Message | None], policy: Policy) -> None:
        self.message_of = message_of
        self._policy = policy
        self._known: dict[object, MovedMessage] = {}

    def received(self, update: Update, choices: Choices) -> Analysis:
        """Raises PlanningError if the message is no longer stored."""
        return self.moved(update, choices, [()])[0].analysis

    def moved(self, update: Update, choices: Choices, orbits: Sequence[Corrections]) -> list[MovedMessage]:
        """The message on each orbit. It must have usable states."""
        return self.all_moved([MoveRequest(update, choices, orbits)])[0]

    def all_moved(self, requests: Sequence[MoveRequest]) -> list[list[MovedMessage]]:
        """As `moved`. Many messages take little longer than one."""
        keys = [[_key(request, orbit) for orbit in request.orbits] for request in requests]
        found = {key: known for row in keys for key in row if (known := self._known.get(key))}
        lacking = [request for request, row in zip(requests, keys, strict=True) if not found.keys() >= set(row)]
        found |= self._received(lacking)
        batches: dict[object, dict[object, _Case]] = defaultdict(dict)
        for request in lacking:
            received = _key(request, ())
            for orbit in request.orbits:
                if (key := _key(request, orbit)) not in found:
                    # Impulses are applied to all the messages together, and arcs to one at a time.
                    has_arcs = any(correction.burn.duration_s for correction in orbit)
                    batches[received if has_arcs else None][key] = _Case(found[received].analysis, orbit)
        for cases in batches.values():
            checkpoint()
            found |= self._remember(dict(zip(cases, _move(list(cases.values())), strict=True)))
        return [[found[key] for key in row] for row in keys]

    def _received(self, requests: Sequence[MoveRequest]) -> dict[object, MovedMessage]:
        found = {}
        updates = {_key(request, ()): request.update for request in requests}
        unread: dict[Choices, dict[object, Message]] = defaultdict(dict)
        for request in requests:
            key = _key(request, ())
            if known := self._known.get(key):
                found[key] = known
            elif message := self.message_of(request.update):
                unread[request.choices][key] = message
            else:
                message_id = request.update.assessment.message_id
                raise PlanningError(f"message {message_id} has just been replaced; try again")
        for choices, messages in unread.items():
            checkpoint()
            analyses = analyse_all(list(messages.values()), self._policy, choices)
            results = map(_as_received, (updates[key] for key in messages), analyses)
            found |= self._remember(dict(zip(messages, results, strict=True)))
        return found

    def _remember(self, results: dict[object, MovedMessage]) -> dict[object, MovedMessage]:
        if len(self._known) > _MOST_REMEMBERED:
            self._known = dict(list(self._known.items())[_MOST_REMEMBERED // 2 :])
        self._known.update(results)
        return results


def _key(request: MoveRequest, corrections: Corrections) -> object:
    update = request.update
    message = update.serial, update.content_key, update.borrowed_from
    return message, update.received.table_facts, request.choices, corrections


def _as_received(update: Update, analysis: Analysis) -> MovedMessage:
    return MovedMessage(replace(analysis, assessment=update.dated(analysis.assessment)), analysis.assessment.tca)


def _move(cases: Sequence[_Case]) -> list[MovedMessage]:
    analyses = [case.received for case in cases]
    tcas = [analysis.assessment.tca for analysis in analyses]
    encounters = [analysis.encounter for analysis in analyses if analysis.encounter]
    primaries = _stacked([encounter.primary for encounter in encounters])
    secondaries = _stacked([encounter.secondary for encounter in encounters])
    tcas_s = np.array([tca.timestamp() for tca in tcas])
    try:
        moved, delays_s = apply_burns(Encounter(primaries, secondaries), tcas_s, _burns(cases))
    except LeavesOrbit as error:
        raise PlanningError(f"a scheduled burn is too large: {error}") from None
    return [
        MovedMessage(found, tca + timedelta(seconds=delay_s))
        for found, tca, delay_s in zip(assess_moved(analyses, moved), tcas, delays_s.tolist(), strict=True)
    ]


def _stacked(bodies: Sequence[Body]) -> Body:
    return Body(
        np.array([body.r_m for body in bodies]),
        np.array([body.v_m_s for body in bodies]),
        np.array([body.covariance_rtn for body in bodies]),
    )


def _burns(cases: Sequence[_Case]) -> list[BurnCases]:
    """In the order of recording, which is that of their ids."""
    burns: dict[tuple[int, str, bool], BurnCases] = {}
    for row, case in enumerate(cases):
        for correction in case.corrections:
            of_secondary = correction.satellite_id != case.received.assessment.primary.id
            key = len(correction.burn_id), correction.burn_id, of_secondary
            if key not in burns:
                burns[key] = BurnCases(correction.burn, of_secondary, np.zeros((len(cases), 3)), np.zeros(len(cases)))
            burns[key].dv_m_s[row] = correction.burn.dv_m_s
            burns[key].errors[row] = correction.error
    return [burns[key] for key in sorted(burns)]
