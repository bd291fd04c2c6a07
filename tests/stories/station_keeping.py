"""A satellite that makes a configured burn every day, and whose operator marks nothing by hand."""

import random
from dataclasses import replace
from typing import NamedTuple

from tests.stories import truth
from tests.stories.messages import Body, Message, Solution, binned, debris, exact, random_error, tracked_debris
from tests.stories.operator import FIRST, Operator, configuration
from tests.stories.truth import AMBER_PC, DAY, HOUR, RED_PC, along, moment

NOTICE_DAYS = 3  # of an event
TRAPS = 4  # kinds of event, which come in turn
_PC_RATIO = 2.0  # how far the product's model of a burn may be off


class Practice(NamedTuple):
    basis: str  # of messages: "exact" or "binned" tracking; "ephemeris", with in_messages; or "mixed", without it
    listing: str  # of burns: "in advance", or "daily", two days ahead


BASES = ("exact", "binned", "ephemeris", "mixed")
PRACTICES = [Practice(basis, listing) for basis in BASES for listing in ("in advance", "daily")]


class Routine:
    """Each day has messages at 06:00 and 18:00, a burn at about noon, and a new event."""

    def __init__(self, folder, practice, days, dynamics="j2"):
        self.practice = practice
        self.dynamics = dynamics
        self.generator = generator = random.Random(str(practice))
        self.operator = Operator(folder)
        self.satellite = Body(FIRST, truth.random_orbit(generator, dynamics))
        self.burns = [
            along(round(day * DAY + generator.uniform(11, 13) * HOUR), round(generator.uniform(0.02, 0.04), 4))
            for day in range(days + NOTICE_DAYS + 1)
        ]
        self.listed = []
        self.meetings = []
        self.latest = {}  # each event's message
        self.false_reds = set()  # after the last messages
        self.questions = 0
        self.lasting_false_reds = 0
        self.false_greens = 0
        self.true_reds = 0

    def day(self, day, measured):
        """`measured` is a context for the product's part of the work."""
        self.listed = self.burns if self.practice.listing == "in advance" else self.burns[max(0, day - 7) : day + 3]
        stated = "in_messages = true" if self.practice.basis == "ephemeris" else ""
        self.operator.configure(configuration(self.dynamics, self.listed, stated))
        self._new_event(day)
        for hour in (6, 18):
            self.operator.at(day * DAY + hour * HOUR)
            path = self.operator.write(*self._messages())
            with measured():
                self.operator.do("ingest", path)
                events = self.operator.events("upcoming")
            self.questions += sum(bool(item.get("burn_warning")) for item in self.operator.ask("handover"))
            self._judge(events)

    def _new_event(self, day):
        """The other object is on the true orbit, or on one that a mistake with tomorrow's burn would give."""
        tca_s = (day + NOTICE_DAYS) * DAY + self.generator.uniform(1, 5) * HOUR
        flown = self.burns[: day + 1]
        tomorrow = self.burns[day + 1]
        following = self.burns[day + 2]
        orbits = [flown, [*flown, tomorrow.scaled(2), following], [*flown, following], self.burns]
        self.meetings.append((tca_s, debris(91000 + day, self.satellite, tca_s, orbits[day % TRAPS], self.generator)))

    def _messages(self):
        now_s = self.operator.now_s
        created_s = now_s - 60
        is_evening = now_s % DAY > DAY / 2
        if self.practice.basis == "ephemeris" or (self.practice.basis == "mixed" and is_evening):
            name = f"MEME_{FIRST}_SAT_{moment(created_s):%j%H%M}_operational__unclassified.txt"
            ours = Solution(self.satellite, tuple(self._known()), ephemeris=name)
        else:
            observed_s = created_s - self.generator.choice((1, 2, 3, 8)) * HOUR
            observed = binned(observed_s, created_s) if self.practice.basis == "binned" else exact(observed_s)
            shown = tuple(burn for burn in self.burns if burn.epoch_s < observed_s)
            ours = Solution(self.satellite, shown, observed_s=observed)
        self.meetings = [(tca_s, other) for tca_s, other in self.meetings if tca_s > now_s]
        solutions = {
            tca_s: (replace(ours, error=random_error(self.generator)), tracked_debris(other, created_s))
            for tca_s, other in self.meetings
        }
        messages = [Message(created_s, tca_s, pair) for tca_s, pair in solutions.items()]
        self.latest = {message.pair: message for message in messages}
        return messages

    def _known(self):
        return [burn for burn in self.burns if burn.epoch_s <= self.listed[-1].epoch_s]

    def _judge(self, events):
        """A red is true if it is on an orbit that the satellite may still fly."""
        false_reds = set()
        for pair, message in self.latest.items():
            flown = [burn for burn in self.burns if burn.epoch_s <= self.operator.now_s]
            pending = [burn for burn in self._known() if self.operator.now_s < burn.epoch_s < message.near_s]
            futures = [[], pending, *([burn for burn in pending if burn != missing] for missing in pending)]
            pc = max(message.risk({FIRST: flown + future}).pc for future in futures)
            level = events[pair]["level"]
            self.true_reds += pc >= RED_PC
            self.false_greens += pc >= _PC_RATIO * RED_PC and level != "red"
            if level != "green" and pc < AMBER_PC / 100:
                false_reds.add(pair)
        self.lasting_false_reds += len(false_reds & self.false_reds)
        self.false_reds = false_reds
