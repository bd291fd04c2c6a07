"""The settings for planning burns: [maneuver], [timeline] and [verification], and a search as an operator types it."""

import math
import re
from dataclasses import asdict, dataclass, replace
from itertools import pairwise
from typing import Any

from ccconsole.astro.burn import Dynamics
from ccconsole.config import quantities
from ccconsole.config.keys import given_values, key, keys_of
from ccconsole.config.toml import (
    TomlTable,
    above_zero,
    distance,
    duration,
    fraction,
    list_of,
    one_of,
    probability,
    speed,
)
from ccconsole.errors import UsageError
from ccconsole.formats.text import quote

AXES = "VNC"

_REQUESTS = "a goal such as 1e-7, miss 2km, radial 200m or box; then, if you like, all or lead 1h..6h"


@dataclass(frozen=True, slots=True)
class Goal:
    """What a burn has to achieve. Every part that is set must be met."""

    pc: float | None = None  # combined, over all the satellite's events after the burn
    miss_m: float | None = None
    radial_m: float | None = None
    leave_box: bool = False


def _sizes(value: Any) -> tuple[float, ...]:
    return quantities.checked_sizes(list_of(speed)(value))


@dataclass(frozen=True, slots=True)
class ManeuverSettings:
    sizes_m_s: tuple[float, ...] = key(
        _sizes, [0.01, 0.02], "The table's burns along the velocity, each tried in both directions."
    )
    span_s: float = key(above_zero(duration), "6h", "The table's greatest lead time.", name="span")
    burn_error: float = key(fraction, 0.05, "The error of a burn's delta-v, at 3 sigma.")
    target_pc: float = key(  # Babiker's exit criterion
        probability, 1e-9, "The goal of the cheapest burn: the combined Pc of all the satellite's events after it."
    )
    dynamics: Dynamics = key(
        one_of({str(dynamics): dynamics for dynamics in Dynamics}), "j2", 'The motion after a burn: "j2" or "two-body".'
    )
    plane_tolerance_m: float = key(  # Aida, 3.4
        distance, 1, "Traces are marked where they leave the event's B-plane by more than this."
    )

    @property
    def goal(self) -> Goal:
        return Goal(self.target_pc)


@dataclass(frozen=True, slots=True)
class Timeline:
    """How long before TCA each step is due (Channumsin, 2.1)."""

    assess_s: float = key(
        duration, "36h", "How long before TCA each step is due. Burns are offered after the uplink.", name="assess"
    )
    plan_s: float = key(duration, "24h", name="plan")
    command_s: float = key(duration, "19h", name="command")
    uplink_s: float = key(duration, "15h", name="uplink")

    @property
    def decide_s(self) -> float:
        """The decision is due with the plan."""
        return self.plan_s


def read_timeline(table: TomlTable) -> Timeline:
    """A step that is not given stays at its default, as far as the order of the steps allows."""
    given = given_values(table, Timeline)
    names = {attribute: name for name, (attribute, _) in keys_of(Timeline).items()}
    for earlier, later in pairwise(step for step in names if step in given):
        if given[earlier] < given[later]:
            order = ", ".join(names.values())
            raise table.error(names[later], f"it would be due before {names[earlier]}; the order is {order}")
    steps = list(names)
    leads_s = []
    for place, default_s in enumerate(asdict(Timeline()).values()):
        most_s = min((given[step] for step in steps[: place + 1] if step in given), default=math.inf)
        least_s = max((given[step] for step in steps[place:] if step in given), default=0.0)
        leads_s.append(min(max(default_s, least_s), most_s))
    return Timeline(*leads_s)


def _verified_span(value: Any) -> float:
    if not 3600 <= (span_s := duration(value)) <= 14 * 86400:
        raise UsageError("expected 1h to 14d")
    return span_s


@dataclass(frozen=True, slots=True)
class VerificationSettings:
    span_s: float = key(
        _verified_span, "3d", "A burn is propagated, screened and exported until this long after TCA.", name="span"
    )
    distance_m: float = key(distance, 5000, "The screening distance.")


@dataclass(frozen=True, slots=True)
class SearchRequest:
    """What to search for. What is left out comes from the configuration and the timeline."""

    goal: Goal | None = None
    axes: str | None = None
    min_lead_s: float | None = None
    max_lead_s: float | None = None


def parse_axes(text: str) -> str:
    """Some of V, N and C, in that order."""
    letters = AXES if text.strip().lower() == "all" else re.sub(r"[\s,+]", "", text.upper())
    if not letters or not set(letters) <= set(AXES):
        raise UsageError(f"{quote(text)} is not understood; expected some of v, n and c, such as v or vn, or all")
    return "".join(axis for axis in AXES if axis in letters)


def parse_request(text: str, period_s: float) -> SearchRequest:
    """A goal and its bounds, such as `1e-7`, `miss 2km`, `radial 200m all` or `box lead 1h..6h`."""
    goal = Goal()
    request = SearchRequest()
    words = _words(text)
    while words:
        word = words.pop(0)
        if word in ("pc", "miss", "radial", "lead", "axes") and not words:
            raise UsageError(f"{word} needs a value; expected {_REQUESTS}")
        if word == "pc" or word[0] in "0123456789.":
            goal = replace(goal, pc=quantities.probability(words.pop(0) if word == "pc" else word))
        elif word == "miss":
            goal = replace(goal, miss_m=quantities.distance_m(words.pop(0)))
        elif word == "radial":
            goal = replace(goal, radial_m=quantities.distance_m(words.pop(0)))
        elif word == "box":
            goal = replace(goal, leave_box=True)
        elif word == "lead":
            least, _, most = words.pop(0).rpartition("..")
            request = replace(request, min_lead_s=_lead_s(least, period_s), max_lead_s=_lead_s(most, period_s))
        elif word in ("axes", "all") or set(word) <= set("vnc"):
            request = replace(request, axes=parse_axes(words.pop(0) if word == "axes" else word))
        else:
            raise UsageError(f"{quote(word)} is not understood; expected {_REQUESTS}")
    return replace(request, goal=None if goal == Goal() else goal)


def _words(text: str) -> list[str]:
    """A unit stays with its number, and a range stays one word."""
    text = re.sub(r"(?<=[\d.])\s+(?=(?:k?m|s|min|h|d|revs?)\b)", "", text.lower())
    text = re.sub(r"[<>=:;]|,(?!\d)", " ", text)
    return re.sub(r"\s*\.\.\s*", "..", text).split()


def _lead_s(text: str, period_s: float) -> float | None:
    return quantities.lead(text).seconds(period_s) if text else None
