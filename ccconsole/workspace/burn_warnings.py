"""Reviews each selected burn against the stored messages, for the warning that its row shows."""

import math
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING

from ccconsole.cancellation import checkpoint
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.errors import explain
from ccconsole.events.event import Event
from ccconsole.events.rows import BurnProblem, EventRow
from ccconsole.store.store import Store
from ccconsole.workspace.event_reader import EventReader

if TYPE_CHECKING:
    from ccconsole.maneuvers.schedule import Records

HORIZON_S = 7 * 86400.0  # how long after an event the satellite's other events count, and how long a burn lingers
MOST_EVENTS = 100  # of one satellite, that a burn is judged on


def records(store: Store, reader: EventReader, until_s: float = math.inf) -> "Records":
    from ccconsole.maneuvers.schedule import Records  # numpy and scipy load only when there is work for them

    return Records(reader.message, partial(_neighbours, store, reader, until_s))


def _neighbours(
    store: Store, reader: EventReader, until_s: float, object_id: str, start: datetime, tca: datetime
) -> tuple[list[Event], int]:
    """The object's events from `start` on, and any that have a burn; and how many more there are."""
    with store.reading():
        placed, more = store.events.of_object(object_id, start.timestamp(), tca.timestamp() + HORIZON_S, MOST_EVENTS)
        spans = {row.id: span for row, span in placed}
        for row, span in store.events.with_burns(start.timestamp() - HORIZON_S):
            if object_id in (row.primary_id, row.secondary_id):
                spans[row.id] = span
    events = []
    for name, span in spans.items():
        checkpoint()
        events.append(reader.event_at(name, span, until_s))
    return list(filter(None, events)), more


def recheck(store: Store, reader: EventReader, touched: Mapping[str, Sequence[float]], revision: int) -> None:
    """Inside a write: review each selected burn that a change to these pairs, at these TCAs, can affect."""
    if not touched:
        return
    objects = {object_id for pair in touched for object_id in pair.split("\t")}
    for row, span in store.events.with_burns(min(map(min, touched.values())) - HORIZON_S, revision):
        if row.primary_id in objects or row.secondary_id in objects:
            reviewed = with_burn_warning(row, store, reader, reader.event(row.id, span))
            if reviewed != row:
                store.events.warn_of_burn(row.id, reviewed.burn_warning, reviewed.burn_problem, revision)


def with_burn_warning(
    row: EventRow, store: Store, reader: EventReader, event: Event, until_s: float = math.inf
) -> EventRow:
    """A review that raises becomes a warning, so that the message that caused it is still stored."""
    if event.order is None:
        return row._replace(burn_warning=None, burn_problem=None)
    from ccconsole.maneuvers.review import review
    from ccconsole.maneuvers.schedule import Schedule

    burn = event.order.selection
    spacecraft = reader.fleet.get(burn.object_id, Spacecraft())
    try:
        schedule = Schedule(
            event, burn.object_id, burn.epoch, records(store, reader, until_s), reader.policy, spacecraft
        )
        found = review(schedule, event.order)
    except Exception as error:
        warning = f"the burn cannot be checked: {explain(error)}"
        return row._replace(burn_warning=warning, burn_problem=BurnProblem.UNCHECKED)
    return row._replace(burn_warning=found.warning, burn_problem=found.problem)
