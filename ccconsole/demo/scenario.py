"""The demo's fleet and the stories that an operator meets. The same seed and start give the same files."""

import itertools
import random
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

from ccconsole.demo.conjunctions import Conjunction, Craft
from ccconsole.formats.cdm.message import Tracking
from ccconsole.formats.cdm.write import to_kvn, to_xml

FLEET = (
    (Craft("90001", "DEMO-1", "PAYLOAD", (6.0, 90.0, 5.0), 4.0), 550e3, 97.6),
    (Craft("90002", "DEMO-2", "PAYLOAD", (8.0, 120.0, 6.0), 6.0), 705e3, 98.2),
    (Craft("90003", "DEMO-3", "PAYLOAD", (5.0, 150.0, 5.0), 2.5), 490e3, 51.6),
)
FAILING = Craft("90006", "DEMO-6", "PAYLOAD", (5.0, 60.0, 5.0), 3.0)  # these two have the stories of burns.py
ENDANGERING = Craft("90007", "DEMO-7", "PAYLOAD", (6.0, 90.0, 5.0), 4.0)
_ROUTINE_AT_START = 14
_ROUTINE_EVERY_S = 20.0
_HOUR = timedelta(hours=1)


class GeneratedFile(NamedTuple):
    delay_s: float  # from the start; 0 for what is in the inbox at once
    name: str
    text: str


class StoryStep(NamedTuple):
    """One update: when it is made (hours before the start if negative, seconds after it if not), and what it says."""

    when: float
    radial_m: float
    horizontal_m: float
    sigmas_m: tuple[float, float, float] | None


class Story(NamedTuple):
    satellite: int
    secondary: Craft
    hours_to_tca: float
    approach_angle_deg: float
    steps: tuple[StoryStep, ...]
    speed_ratio: float = 1.0


def _stories(start: datetime) -> dict[str, Story]:
    poor = Tracking(start - 150 * _HOUR, 6 * 86400.0, 86400.0, 31, 8, 71.0, 6.2, 0.002)
    return {
        "rising": Story(0, Craft("91007", "ROCKET BODY 7", "ROCKET BODY", radius_m=5.0), 31.5, 118.0, (
            StoryStep(-40, 130, 1500, (32, 1500, 25)), StoryStep(-28, 84, 900, (25, 1000, 20)),
            StoryStep(-16, 56, 520, (20, 700, 16)), StoryStep(-4, 31, 270, (16, 450, 14)),
            StoryStep(25, 23, 205, (12, 330, 12)), StoryStep(150, 17, 170, (10, 250, 10)),
        )),
        "fading": Story(0, Craft("91088", "FRAGMENT 88"), 67.0, 75.0, (
            StoryStep(-30, 22, 420, (20, 500, 18)), StoryStep(-18, 38, 480, (19, 430, 15)),
            StoryStep(-6, 41, 520, (18, 390, 14)), StoryStep(45, 74, 600, (14, 300, 12)),
        )),
        "diluted": Story(1, Craft("91412", "FRAGMENT 412"), 36.2, 140.0, (
            StoryStep(-20, -52, 260, (620, 7000, 420)), StoryStep(-11, -40, 230, (560, 6300, 380)),
            StoryStep(-2, -31, 210, (520, 5800, 350)),
        )),
        "poorly-tracked": Story(2, Craft("91230", "FRAGMENT 230", tracking=poor), 50.0, 62.0, (
            StoryStep(-15, 75, -900, (45, 1400, 40)), StoryStep(-3, 70, -850, (45, 1400, 40)),
        )),
        "no-covariance": Story(1, Craft("92015", "CUBESAT 15", "PAYLOAD", radius_m=None), 44.0, 33.0, (
            StoryStep(-5, 140, 760, None),
        )),
        "curved": Story(1, Craft("91640", "UPPER STAGE 64", "ROCKET BODY"), 81.0, 140.0, (
            StoryStep(-9, -49, 10_400, (9, 27_000, 11)), StoryStep(-1, -44, 10_000, (8, 25_000, 10)),
        ), speed_ratio=1.2),
        "late": Story(2, Craft("91555", "FRAGMENT 555"), 20.0, 155.0, (
            StoryStep(70, 21, -60, (12, 380, 12)),
        )),
    }  # fmt: skip


def deliveries(start: datetime, seed: int = 0) -> Iterator[GeneratedFile]:
    """The demo's files, without end, in the order of their delays."""
    start = start.replace(microsecond=0)
    generator = random.Random(seed)
    scripted = [file for name, story in _stories(start).items() for file in _files_of(name, story, start, generator)]
    quiet = [routine(number, start, generator) for number in range(_ROUTINE_AT_START)]
    scripted += [_file(0.0, "routine", conjunction) for conjunction in quiet]
    scripted.append(_damaged(routine(_ROUTINE_AT_START, start, generator)))
    scripted.sort(key=lambda file: file.delay_s)
    for count in itertools.count(1):
        delay_s = count * _ROUTINE_EVERY_S - 12
        while scripted and scripted[0].delay_s <= delay_s:
            yield scripted.pop(0)
        now = start + timedelta(seconds=delay_s)
        place = generator.randrange(len(quiet))
        if quiet[place].tca < now + _HOUR:
            quiet[place] = routine(_ROUTINE_AT_START + count, now, generator)
        old = quiet[place]
        update = replace(old, created=now, radial_m=generator.gauss(old.radial_m, 8.0))
        yield _file(delay_s, "routine", update)


def routine(number: int, now: datetime, generator: random.Random) -> Conjunction:
    """An everyday conjunction, almost always green. Each number has a secondary of its own."""
    scale = generator.lognormvariate(0.0, 0.4)
    secondary = Craft(str(93000 + number), f"FRAGMENT {1000 + number}", sigmas_m=(18 * scale, 450 * scale, 15 * scale))
    return replace(
        _meeting(generator.randrange(len(FLEET)), secondary, now + generator.uniform(8, 160) * _HOUR, generator),
        created=(now - generator.uniform(0.5, 8) * _HOUR).replace(microsecond=0),
        radial_m=generator.choice((-1, 1)) * generator.uniform(75, 260) * scale,
        horizontal_m=generator.gauss(0, 900),
        approach_angle_deg=generator.uniform(25, 165),
    )


def _meeting(satellite: int, secondary: Craft, tca: datetime, generator: random.Random) -> Conjunction:
    primary, altitude_m, inclination_deg = FLEET[satellite]
    return Conjunction(
        tca=tca.replace(microsecond=1000 * generator.randrange(1000)),
        created=tca,
        primary=primary,
        secondary=secondary,
        altitude_m=altitude_m,
        inclination_deg=inclination_deg,
        node_deg=40.0 + 100.0 * satellite,
        latitude_argument_deg=generator.uniform(0, 360),
        frame=generator.choice(("EME2000", "ITRF", "GCRF")),
    )


def _files_of(name: str, story: Story, start: datetime, generator: random.Random) -> Iterator[GeneratedFile]:
    tca = start + story.hours_to_tca * _HOUR + timedelta(seconds=generator.randrange(600))
    meeting = _meeting(story.satellite, story.secondary, tca, generator)
    for step in story.steps:
        conjunction = replace(
            meeting,
            tca=meeting.tca + timedelta(milliseconds=generator.randrange(-80, 80)),
            created=start + (step.when * _HOUR if step.when < 0 else timedelta(seconds=step.when)),
            secondary=replace(story.secondary, sigmas_m=step.sigmas_m),
            radial_m=step.radial_m,
            horizontal_m=step.horizontal_m,
            approach_angle_deg=story.approach_angle_deg,
            speed_ratio=story.speed_ratio,
        )
        if step.sigmas_m is None:  # a message made from element sets has no covariance for either object
            conjunction = replace(conjunction, primary=replace(meeting.primary, sigmas_m=None))
        yield _file(max(step.when, 0.0), name, conjunction)


def _file(delay_s: float, story: str, conjunction: Conjunction) -> GeneratedFile:
    message = conjunction.message()
    suffix, text = ("xml", to_xml(message)) if conjunction.frame == "GCRF" else ("cdm", to_kvn(message))
    return GeneratedFile(
        delay_s, f"{story}-{conjunction.secondary.id}-{conjunction.created:%m%dT%H%M%S}.{suffix}", text
    )


def _damaged(conjunction: Conjunction) -> GeneratedFile:
    """A download that broke off inside the second object's state."""
    text = to_kvn(conjunction.message())
    return GeneratedFile(0.0, f"damaged-{conjunction.secondary.id}.cdm", text[: text.rindex("\nY_DOT") + 1])
