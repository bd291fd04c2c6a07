"""Generated events at a fixed time, for the tests of the console and the commands."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

from ccconsole.demo.conjunctions import Conjunction, Craft
from ccconsole.formats.cdm.write import to_kvn

NOW = datetime(2026, 3, 12, 14, 0, tzinfo=UTC)
HOUR = timedelta(hours=1)


def conjunction(number, name, radial_m, hours=30.0, sigmas_m=(15.0, 300.0, 12.0), **changes):
    secondary = Craft(str(number), name, sigmas_m=sigmas_m)
    return Conjunction(NOW + hours * HOUR, NOW - 2 * HOUR, secondary=secondary, radial_m=radial_m, **changes)


def update(old, hours_later=1.0, **changes):
    return replace(old, created=old.created + hours_later * HOUR, **changes)


def kvn(each):
    return to_kvn(each.message())


def drop(folder, **conjunctions):
    folder.mkdir(parents=True, exist_ok=True)
    for name, each in conjunctions.items():
        (folder / f"{name}.cdm").write_text(each if isinstance(each, str) else kvn(each))


# With a radial sigma of 16 m and an HBR of 5 m, these are 1.9, 3.2 and 9 sigmas out.
RED = conjunction(91001, "RED ROCK", 30.0, hours=30)
AMBER = conjunction(91002, "AMBER BOLT", 52.0, hours=50)
GREEN = conjunction(91003, "CALM FOIL", 150.0, hours=10)
BLIND = replace(
    conjunction(91004, "BLIND CUBE", 90.0, hours=70, sigmas_m=None), primary=Craft("90001", "DEMO-1", sigmas_m=None)
)
PAST = conjunction(91005, "OLD NUT", 25.0, hours=-1)
# A faster secondary with 25 km along track: the uncertainty bends with its orbit, onto the primary.
CURVED = conjunction(
    91006, "LONG TAIL", -38.0, sigmas_m=(8.0, 25e3, 10.0), horizontal_m=10e3, approach_angle_deg=140.0, speed_ratio=1.2
)
