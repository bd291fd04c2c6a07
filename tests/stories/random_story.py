"""A story drawn from a seed: two satellites, their true orbits, what providers send and what the operator does."""

import random
from collections import Counter
from dataclasses import dataclass, replace

from tests.stories import truth
from tests.stories.messages import (
    DEBRIS_SIGMAS_M,
    OWN_SIGMAS_M,
    Body,
    Message,
    Solution,
    binned,
    debris,
    exact,
    random_error,
)
from tests.stories.operator import FIRST, SECOND, Console, Operator, configuration, impulse_of, order_at
from tests.stories.truth import DAY, HOUR, Impulse, along, moment

STEPS = (5, 12)  # the least and the most, before the last
MOST_EVENTS = 4
LEAST_LEAD_S = 3 * HOUR  # for a new burn
_WHAT_IF = "special"


@dataclass(eq=False)
class TrueBurn:
    id: str
    satellite: str
    intended: Impulse
    pair: frozenset | None  # its event's
    state: str = "planned"  # as the operator last recorded it
    share: float | None = None  # what was delivered; None before its epoch
    is_share_recorded: bool = False
    is_configured: bool = False
    tracked_from_s: float = 0.0  # an orbit determination may lag

    @property
    def is_standing(self):
        return self.state in ("planned", "commanded")

    @property
    def is_pending(self):
        return self.is_standing and self.share is None

    @property
    def flown(self):
        return self.intended.scaled(self.share or 0.0)


@dataclass(frozen=True)
class Meeting:
    near_s: float
    bodies: tuple[Body, Body]

    @property
    def pair(self):
        return frozenset(body.id for body in self.bodies)


def is_what_if(message):
    return any(_WHAT_IF in solution.ephemeris for solution in message.solutions)


class Story:
    def __init__(self, folder, seed):
        self.generator = generator = random.Random(seed)
        self.dynamics = generator.choice(list(truth.J2))
        self.operator = Operator(folder, sets_clock=generator.random() < 0.5)
        self.is_binned = generator.random() < 0.4
        self.reuses_one_name = generator.random() < 0.2
        self.ephemeris_share = generator.choice((0.0, 0.3, 0.6))
        self.tracking_ages_h = (0.3, 1, 1, 3, 9, 27)
        self.trusted = FIRST if self.ephemeris_share and generator.random() < 0.2 else None
        self.sigmas_m = tuple(generator.choice((1, 1, 1, 4)) * sigma for sigma in OWN_SIGMAS_M)
        self.satellites = {FIRST: Body(FIRST, truth.random_orbit(generator, self.dynamics, 12 * HOUR))}
        self.meetings = []
        self.burns = []
        self.received = []
        self.delayed = []
        self.ephemerides = {}  # each satellite's latest
        self.last_observed_s = {}  # by satellite
        self.recommended = {}  # by pair, as of this step
        self.unsure = []  # pairs of a meeting and its burn, as of this step
        self.counts = Counter()
        self._configure()
        self.console = None if self.operator.sets_clock else Console(self.operator)

    @property
    def now_s(self):
        return self.operator.now_s

    def close(self):
        if self.console:
            self.console.close()

    def steps(self):
        """Yields after each."""
        self.new_event()
        yield
        for _ in range(self.generator.randint(*STEPS) - 1):
            self.wait()
            acts = self._possible_acts()
            (act,) = self.generator.choices(list(acts), list(acts.values()))
            self.counts[act.__name__] += 1
            act()
            self.recommended = {}
            self.unsure = []
            yield
        if any(burn.state != "cancelled" for burn in self.burns):
            self.wait()
            if self.upcoming():
                self.send_fresh_tracking()
                yield

    def _possible_acts(self):
        """With their weights."""
        pending = [burn for burn in self.burns if burn.is_pending]
        upcoming = self.upcoming()
        weights = {
            self.new_event: (len(self.meetings) < MOST_EVENTS) * (2 if upcoming else 20),
            self.send_updates: bool(upcoming) * (5 if self.burns else 1.5),
            self.send_what_if: bool(upcoming) * 0.5,
            self.deliver_late: bool(self.delayed) * 2,
            self.select: bool(self._plannable()) * (1.5 if self.burns else 8),
            self.add_burn: bool(upcoming and not self.trusted) * 0.4,
            self.configure_burn: bool(upcoming and not self.trusted) * 0.6,
            self.answer: bool(self._answerable()) * 6,
            self.command: any(burn.state == "planned" for burn in pending) * 6,
            self.cancel: bool(pending) * 0.8,
            self.record_outcome: bool(self._unrecorded()) * 6,
            self.restart: bool(self.console) * 0.5,
            self.forget: 0.5,
        }
        return {act: weight for act, weight in weights.items() if weight}

    # What is true

    def upcoming(self, lead_s=600.0):
        return [meeting for meeting in self.meetings if meeting.near_s > self.now_s + lead_s]

    def burns_of(self, satellite):
        return [burn for burn in self.burns if burn.satellite == satellite]

    def messages_on(self, meeting):
        """Those on operational orbits, oldest first."""
        messages = [message for message in self.received if message.pair == meeting.pair and not is_what_if(message)]
        return sorted(messages, key=lambda message: message.created_s)

    def message_in_force(self, meeting):
        """The latest; but tracking gives way to a trusted ephemeris that is less than a day older."""
        messages = self.messages_on(meeting)
        trusted = [
            message
            for message in messages
            if message.created_s >= messages[-1].created_s - DAY
            and self.trusted in message.pair
            and not message.solution(self.trusted).observed_s
        ]
        return (trusted or messages)[-1]

    def wait(self):
        generator = self.generator
        self.operator.at(self.now_s + round(generator.uniform(0.3, 5) * HOUR))
        for burn in sorted(self.burns, key=lambda burn: burn.intended):
            if burn.share is None and burn.intended.epoch_s <= self.now_s:
                self._fly(burn)
        if self.console:
            self.console.look()

    def _fly(self, burn):
        generator = self.generator
        part = round(generator.uniform(0.2, 0.8), 2)
        shares = {"commanded": (1.0, 1.0, 1.0, 0.0, part), "planned": (0.0, 0.0, 1.0), "cancelled": (0.0,)}
        burn.share = generator.choice(shares[burn.state])
        if burn.is_configured and burn.is_standing:
            burn.state = "executed"
            burn.share = 1.0 if self.is_binned else burn.share  # a bin cannot tell a failure from old tracking
        lag_s = generator.choice((0, 0, 0, 0, generator.uniform(2, 12) * HOUR)) if burn.share == 1 else 0
        burn.tracked_from_s = burn.intended.epoch_s + lag_s
        for earlier in self.burns_of(burn.satellite):
            earlier.tracked_from_s = min(earlier.tracked_from_s, burn.intended.epoch_s + lag_s * (earlier is burn))
        self.counts[f"flown {'in part' if 0 < burn.share < 1 else burn.share}"] += 1

    # What providers send

    def new_event(self):
        """The other object is put on one of the orbits that the satellite flies, may fly or might have flown."""
        generator = self.generator
        target = self.satellites[FIRST if generator.random() < 0.7 else generator.choice(sorted(self.satellites))]
        near_s = self.now_s + round(generator.uniform(14, 36) * HOUR)
        burns = [
            generator.choice((burn.intended, burn.intended, burn.flown, burn.flown, burn.intended.scaled(0.5)))
            for burn in self.burns_of(target.id)
        ]
        is_ours = SECOND not in self.satellites and generator.random() < 0.3
        other = debris(SECOND if is_ours else 91001 + len(self.meetings), target, near_s, burns, generator)
        bodies = [target, other]
        if is_ours:
            self.satellites[SECOND] = other
            generator.shuffle(bodies)
        self.meetings.append(Meeting(near_s, tuple(bodies)))
        self._receive(self._messages(self.meetings[-1:]))

    def send_updates(self):
        upcoming = self.upcoming()
        chosen = [meeting for meeting in upcoming if self.generator.random() < 0.6]
        messages = self._messages(chosen or [self.generator.choice(upcoming)])
        if self.generator.random() < 0.2:
            self.delayed += messages
        else:
            self._receive(messages)

    def send_fresh_tracking(self):
        """The last step. Without it, few burns would be seen before their events are past."""
        self.ephemeris_share = 0.0
        self.tracking_ages_h = (0.3,)
        self._receive(self._messages(self.upcoming()))

    def deliver_late(self):
        self._receive([self.delayed.pop(self.generator.randrange(len(self.delayed)))])

    def send_what_if(self):
        meeting = self.generator.choice(self.upcoming())
        (message,) = self._messages([meeting])
        body = next(body for body in meeting.bodies if body.id in self.satellites)
        burns = self.burns_of(body.id)
        tried = [burn.intended for burn in burns if burn.is_pending] or [self._any_burn(meeting.near_s)]
        flown = [burn.flown for burn in burns if burn.share]
        ours = Solution(body, (*flown, *tried), self.sigmas_m, ephemeris=self._name(body, _WHAT_IF), made_s=self.now_s)
        solutions = tuple(ours if solution.body is body else solution for solution in message.solutions)
        self._receive([Message(message.created_s, message.near_s, solutions)])

    def _receive(self, messages):
        self.operator.ingest(*messages)
        self.received += messages
        for message in messages:
            self.operator.transcript.append(f"# {_described(message)}")

    def _messages(self, meetings):
        """One run of the provider's: it has one solution for each of our satellites."""
        created_s = self.now_s - 60
        ours = {name: self._solution(body, created_s) for name, body in self.satellites.items()}
        return [
            Message(
                created_s,
                meeting.near_s,
                tuple(
                    replace(
                        ours.get(body.id) or Solution(body, (), DEBRIS_SIGMAS_M, exact(created_s - HOUR)),
                        error=random_error(self.generator),
                    )
                    for body in meeting.bodies
                ),
            )
            for meeting in meetings
        ]

    def _solution(self, body, created_s):
        generator = self.generator
        if generator.random() < self.ephemeris_share:
            return self._ephemeris(body)
        observed_s = created_s - round(generator.choice(self.tracking_ages_h) * HOUR)
        if self.is_binned:  # nothing in a bin would show that a provider went back to older tracking
            observed_s = self.last_observed_s[body.id] = max(observed_s, self.last_observed_s.get(body.id, observed_s))
        observed = binned(observed_s, created_s) if self.is_binned else exact(observed_s)
        shown = [  # no solution lags behind a burn that is a day older than its stated last observation
            burn.flown
            for burn in self.burns_of(body.id)
            if burn.share and (burn.tracked_from_s < observed_s or burn.intended.epoch_s + DAY < observed[1])
        ]
        return Solution(body, tuple(shown), self.sigmas_m, observed, made_s=observed_s)

    def _ephemeris(self, body):
        """It has what was flown, and usually what is planned. A provider may screen an older one again."""
        latest = self.ephemerides.get(body.id)
        is_recent = latest and self.now_s - latest.made_s < 12 * HOUR
        if is_recent and not self.reuses_one_name and self.generator.random() < 0.3:
            return latest
        burns = self.burns_of(body.id)
        flown = [burn.flown for burn in burns if burn.share]
        planned = [burn.intended for burn in burns if burn.is_pending and self.generator.random() < 0.8]
        name = self._name(body, "operational")
        self.ephemerides[body.id] = Solution(body, (*flown, *planned), self.sigmas_m, ephemeris=name, made_s=self.now_s)
        return self.ephemerides[body.id]

    def _name(self, body, kind):
        if self.reuses_one_name:
            return f"{body.id}_{kind}.oem"
        return f"MEME_{body.id}_SAT_{moment(self.now_s - 120):%j%H%M}_{kind}__unclassified.txt"

    # What the operator does

    def _any_burn(self, tca_s):
        generator = self.generator
        epoch_s = self.now_s + generator.uniform(0.1, 0.4) * min(tca_s - self.now_s, 24 * HOUR)
        dv_m_s = round(generator.choice((-1, 1)) * generator.uniform(0.015, 0.06), 4)
        return along(round(max(epoch_s, self.now_s + HOUR)), dv_m_s)

    def _plannable(self):
        """A commanded burn is cancelled before another takes its place."""
        commanded = {burn.pair for burn in self.burns if burn.is_pending and burn.state == "commanded"}
        return [meeting for meeting in self.upcoming(LEAST_LEAD_S) if meeting.pair not in commanded]

    def replaced_by_a_new_burn(self, meeting):
        return [
            burn for burn in self.burns if burn.pair == meeting.pair and burn.is_pending and burn.state == "planned"
        ]

    def select(self):
        meeting = self.generator.choice(self._plannable())
        impulse = self.recommended.get(meeting.pair)
        if impulse is None or impulse.epoch_s < self.now_s + HOUR:
            impulse = self._any_burn(meeting.near_s)
        order = self.operator.select(self.operator.events()[meeting.pair], impulse)
        for burn in self.replaced_by_a_new_burn(meeting):
            burn.state = "cancelled"
            self.counts["replace"] += 1
        self.burns.append(TrueBurn(order["id"], order["object"], impulse_of(order), meeting.pair))

    def add_burn(self):
        satellite = self.generator.choice(sorted(self.satellites))
        order = self.operator.add(satellite, self._any_burn(self.now_s + 24 * HOUR))
        self.burns.append(TrueBurn(order["id"], satellite, impulse_of(order), None))

    def _configure(self):
        listed = [burn.intended for burn in self.burns if burn.is_configured and burn.state != "cancelled"]
        self.operator.configure(configuration(self.dynamics, listed, is_trusted=bool(self.trusted)))
        self.operator.transcript.append(f"# configured: {listed}, trusted: {self.trusted}")

    def configure_burn(self):
        burn = TrueBurn("", FIRST, self._any_burn(self.now_s + 24 * HOUR), None, "commanded", is_configured=True)
        self.burns.append(burn)
        self._configure()
        burn.id = order_at(burn.intended, self.operator.do("schedule", FIRST))["id"]

    def _answerable(self):
        """The operator knows what a message has of a burn, unless that failed unseen."""
        return [(meeting, burn) for meeting, burn in self.unsure if burn.share in (None, 1.0)]

    def answer(self):
        """Truly, of the event's latest message."""
        meeting, burn = self.generator.choice(self._answerable())
        contained = burn.intended in self.message_in_force(meeting).solution(burn.satellite).burns
        event = self.operator.events()[meeting.pair]
        if event["burn"] and event["burn"]["id"] == burn.id:
            self.operator.do("burn", event["id"], "--in-message", "yes" if contained else "no")

    def _mark(self, burn, state, *words):
        self.operator.do("burn", burn.id, state, *words)
        burn.state = state

    def command(self):
        planned = [burn for burn in self.burns if burn.is_pending and burn.state == "planned"]
        self._mark(self.generator.choice(planned), "commanded")

    def cancel(self):
        burn = self.generator.choice([burn for burn in self.burns if burn.is_pending])
        if burn.is_configured:
            burn.state = "cancelled"
            self._configure()
        else:
            self._mark(burn, "cancelled")

    def _unrecorded(self):
        return [burn for burn in self.burns if burn.is_standing and burn.share is not None]

    def record_outcome(self):
        """The operator may know what was delivered, or only believe that a commanded burn was flown."""
        burn = self.generator.choice(self._unrecorded())
        if burn.share == 1 or (burn.state == "commanded" and self.generator.random() < 0.6):
            self._mark(burn, "executed")
        elif burn.share:
            self._mark(burn, "executed", "--dv=" + ",".join(map(str, burn.flown.dv_m_s)))
            burn.is_share_recorded = True
        else:
            order = order_at(burn.intended, self.operator.ask("schedule", burn.satellite))
            self._mark(burn, "cancelled" if order["state"] == "planned" else "failed")

    def restart(self):
        self.console.close()
        self.console = Console(self.operator)

    def forget(self):
        """Time passes, and nothing is done."""


def _described(message):
    parts = []
    for solution in message.solutions:
        if solution.body.id in (FIRST, SECOND):
            basis = f"observed by {truth.stamp(solution.observed_s[1])}" if solution.observed_s else solution.ephemeris
            burns = [f"{burn.dv_m_s[0]:+.4f} at {truth.stamp(burn.epoch_s)}" for burn in solution.burns]
            parts.append(f"{solution.body.id} {basis} with {burns}")
    return f"{'-'.join(sorted(message.pair))} of {truth.stamp(message.created_s)}: {'; '.join(parts)}"
