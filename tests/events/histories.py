"""Events built from assessments with stated numbers, so that the rules are tested without the engine."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

from ccconsole.assessment.records import AssessedObject, Assessment, Choices, Method, Radius
from ccconsole.assessment.source import Source, SourceKind
from ccconsole.config.policy import Level, QualityLimits
from ccconsole.events.event import Event
from ccconsole.events.journal import BurnSelection
from ccconsole.events.update import Update

START = datetime(2026, 3, 10, tzinfo=UTC)
HOUR = timedelta(hours=1)
TCA = START + 100 * HOUR
GREEN_PC = 2.0**-30
AMBER_PC = 2.0**-16
RED_PC = 2.0**-12
OWN = AssessedObject("1", "OURS", None)
OTHER = AssessedObject("2", "ROCK", None)
RADIUS = Radius(10.0, "stated")


def level_of(pc):
    if pc is None:
        return Level.UNKNOWN
    if pc >= 1e-4:
        return Level.RED
    return Level.AMBER if pc >= 1e-5 else Level.GREEN


def result(pc, hour=0.0, source="A", kind=SourceKind.RECEIVED, originator=None, **changes):
    """Created this many hours after START."""
    usual = Assessment(
        message_id=None,
        source=Source(source, kind, originator or source),
        created=START + hour * HOUR,
        tca=TCA,
        primary=OWN,
        secondary=OTHER,
        hbr=RADIUS,
        tracking_key=None,
        level=level_of(pc),
        firm=pc is not None,
        pc=pc,
        pc_counted=pc,
        pc_method=None if pc is None else Method.TWO_D,
    )
    return replace(usual, **changes)


def event_of(*results, journal=()):
    """The results arrive in this order, with serial numbers from 1."""
    copies = [Update(serial, f"header {serial}", f"content {serial}", one) for serial, one in enumerate(results, 1)]
    return Event("event", "1\t2", tuple(copies), numbered(journal), Choices("1"), QualityLimits())


def numbered(journal):
    return tuple(replace(entry, serial=serial) for serial, entry in enumerate(journal, 1))


def stamp(seen=1, level=Level.RED, **changes):
    return {"user": "operator", "time": START, "level": level, "seen": seen, **changes}


def selection(hour=90.0, **changes):
    return replace(BurnSelection("1", START + hour * HOUR, (0.05, 0.0, 0.0), 900.0, 1e-12, Level.GREEN), **changes)
