"""The common start of the scripted stories, and what they check."""

import random
from dataclasses import replace

import pytest

from tests.stories import truth
from tests.stories.messages import Body, Message, Solution, debris, exact, random_error, tracked_debris
from tests.stories.operator import FIRST, Operator, configuration, impulse_of
from tests.stories.truth import HOUR, RED_PC, along

GOAL_PC = 1e-9
PC_RATIO = 2.0  # how far the product's model of a burn may be off


class Days:
    """An event 60 h after the start, and a burn at about 47 h that clears it."""

    def __init__(self, folder, seed, dynamics, sets_clock):
        self.generator = random.Random(seed)
        self.dynamics = dynamics
        self.operator = Operator(folder, sets_clock)
        self.operator.configure(configuration(dynamics))
        self.satellite = Body(FIRST, truth.random_orbit(self.generator, dynamics, 47 * HOUR))
        dv_m_s = round(self.generator.choice((-1, 1)) * self.generator.uniform(0.035, 0.05), 4)
        self.burn = along(round(self.generator.uniform(46, 48) * HOUR), dv_m_s)
        self.first = self.meeting(91001, 60)

    def meeting(self, number, hours, *burns):
        return hours * HOUR, debris(number, self.satellite, hours * HOUR, burns, self.generator)

    def tracking(self, observed_hours, *burns):
        return Solution(self.satellite, burns, observed_s=exact(observed_hours * HOUR))

    def ephemeris(self, name, *burns, start_hours=0):
        start = f"{truth.moment(start_hours * HOUR):%j%H%M}"
        return Solution(self.satellite, burns, ephemeris=f"MEME_{FIRST}_SAT_{start}_{name}_unclassified.txt")

    def receive(self, hours, meeting, ours, theirs=None):
        tca_s, other = meeting
        ours = replace(ours, error=tuple(0.5 * part for part in random_error(self.generator)))
        message = Message(hours * HOUR, tca_s, (ours, theirs or tracked_debris(other, hours * HOUR)))
        self.at(hours + 0.1).ingest(message)
        return message

    def at(self, hours):
        return self.operator.at(hours * HOUR)

    def select(self):
        self.message = self.receive(20, self.first, self.tracking(19))
        self.event_id = self.operator.event(self.message)["id"]
        self.at(30).select(self.operator.event(self.message), self.burn)

    def mark(self, hours, *words):
        self.at(hours).do("burn", self.event_id, *words)

    def execute(self):
        self.mark(40, "commanded")
        self.mark(48.5, "executed")

    def review(self):
        (review,) = self.operator.ask("burn", self.event_id)
        return review

    def assert_red_and_open(self, message, *burns):
        true_pc = message.risk({FIRST: burns}).pc
        assert true_pc > PC_RATIO * RED_PC, "the story is meant to be dangerous"
        event = self.operator.event(message)
        assert event["level"] == "red"
        assert event["pc"] > true_pc / PC_RATIO
        assert self.operator.is_open(message)

    def assert_green_and_closed(self, message):
        assert self.operator.event(message)["level"] == "green"
        assert not self.operator.is_open(message)

    def assert_the_best_burn_clears(self, message, *burns):
        best = self.operator.ask("maneuver", self.operator.event(message)["id"], "--cheapest")[0]
        assert best["meets_goal"]
        assert message.risk({FIRST: [*burns, impulse_of(best)]}).pc < PC_RATIO * GOAL_PC

    def assert_the_miss_is_that_of(self, message, *burns):
        assert self.review()["miss_m"] == pytest.approx(message.risk({FIRST: burns}).miss_m, rel=0.01)
