"""The data-quality flags: each one's code, its tag in the table, and what to do about it. Gravest first."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple


class FlagKind(NamedTuple):
    tag: str
    title: str
    advice: str


_ASK_COVARIANCE = "Ask the originator, or the object's operator, for a message with a real covariance."
_ASK_TRACKING = "Ask for more tracking, and do not let a low Pc close the event."

FLAGS = {
    "implausible_state": FlagKind(
        "ORB", "Implausible state", "Check the units and the frame, and ask for a new message."
    ),
    "mixed_frames": FlagKind("FRM", "Frames cannot be joined", "Upgrade astropy-iers-data, or ask for one frame."),
    "header_contradicts": FlagKind("CON", "States contradict the header", "Trust neither. Ask for a new message."),
    "no_states": FlagKind("SUM", "No states", "Get the full CDM: without states there is no Pc of ours and no burn."),
    "no_relative_motion": FlagKind("MOT", "No relative motion", "Check whether the objects are docked, or the same."),
    "covariance_missing": FlagKind("COV", "Covariance missing", _ASK_COVARIANCE),
    "covariance_placeholder": FlagKind("COV", "Covariance unusable", _ASK_COVARIANCE),
    "not_converged": FlagKind("FAIL", "Method did not converge", "Do not trust a low Pc. Check it by another method."),
    "curvilinear": FlagKind(
        "3D", "Straight line fails", "Go by the curvilinear Pc; others may report the straight line's."
    ),
    "open_ended": FlagKind("OPEN", "Risk outlasts the window", "Try a longer --span, and see the pair's other events."),
    "stale": FlagKind(
        "STALE", "Stale source", "If the newer sources supersede it, acknowledge it in the History pane."
    ),
    "sources_disagree": FlagKind(
        "DIS", "Sources disagree", "The worst counts. Compare them in History; pin one you trust."
    ),
    "twin": FlagKind("TWIN", "Same header, other states", "The worse of them counts. Ask the originator which holds."),
    "screening": FlagKind("SCR", "From screening", "It is a weak basis for a burn. Ask for a CDM, or for tracking."),
    "partner": FlagKind("FORM", "Predicted from its partner's message", "Ask for a CDM of its own, and plan for both."),
    "own_ephemeris": FlagKind(
        "EPH", "Own ephemeris", "It can raise the level, and lowers it only if you pin its source."
    ),
    "misdated": FlagKind("DATE", "Created after its TCA", "It counts as a source of its own. Ask for the right date."),
    "diluted": FlagKind("DIL", "Diluted", "Better tracking could raise Pc. Ask for it, and judge by the maximum Pc."),
    "covariance_default": FlagKind("DEF", "Default covariance", "It is only assumed. Judge by the maximum Pc."),
    "covariance_repaired": FlagKind(
        "FIX", "Covariance repaired", "Pc is approximate. Ask for a message with more digits."
    ),
    "unchecked": FlagKind("2D", "Straight line unchecked", "Ask for a message with full 6x6 covariances."),
    "header_mismatch": FlagKind("HDR", "States differ from the header", "The states are used. Ask the originator why."),
    "inconsistent": FlagKind(
        "JMP", "Inconsistent update", "A covariance is too small, or an object burned. Allow margin."
    ),
    "old_tracking": FlagKind("OLD", "Old tracking", _ASK_TRACKING),
    "poor_fit": FlagKind("RMS", "Poor fit", "The covariance may be too small. Ask for a new orbit determination."),
    "few_residuals": FlagKind("RES", "Few residuals accepted", "The object may have burned. Ask for a new fit."),
    "few_observations": FlagKind("OBS", "Few observations", _ASK_TRACKING),
    "fit_span": FlagKind(
        "SPN", "Unusual fit span", "The covariance may be unrealistic. Ask for a fit over the usual span."
    ),
    "guessed_radius": FlagKind("HBR", "Guessed radius", "Set radius_m in ccconsole.toml, or enter the event's HBR."),
    "reported_differs": FlagKind("REP", "Reported Pc differs", "Ask the originator for the radius and method it used."),
    "large_uncertainty": FlagKind(
        "BIG",
        "Large uncertainty",
        "Ask for tracking, or wait while an update can still come before the deadline. True reds have it too.",
    ),
    "no_new_tracking": FlagKind("SAME", "No new tracking", "This update confirms nothing. Ask for tracking."),
    "maneuverable_secondary": FlagKind("MAN", "Maneuverable secondary", "Agree with its operator on who burns."),
    "unreadable_field": FlagKind("TXT", "Unreadable field", "It was passed over. Check the Message pane."),
}
_ORDER = {code: place for place, code in enumerate(FLAGS)}


@dataclass(frozen=True, slots=True)
class Flag:
    code: str
    text: str


@dataclass(frozen=True, slots=True)
class Check:
    """One rule, tried on one subject. `raised` is None where the message does not give what the rule needs."""

    code: str
    subject: str
    value: str
    limit: str
    raised: bool | None

    @property
    def flag(self) -> Flag:
        subject = f" ({self.subject})" if self.subject else ""
        limit = f"; limit {self.limit}" if self.limit else ""
        return Flag(self.code, f"{FLAGS[self.code].title}{subject}: {self.value}{limit}")


def in_order(checks: Iterable[Check]) -> list[Check]:
    return sorted(checks, key=lambda check: _ORDER[check.code])


def raised(checks: Iterable[Check], *others: Flag) -> tuple[Flag, ...]:
    flags = [check.flag for check in checks if check.raised]
    return tuple(sorted([*others, *flags], key=lambda flag: _ORDER[flag.code]))


def tags(flags: Iterable[Flag]) -> str:
    return " ".join(dict.fromkeys(FLAGS[flag.code].tag for flag in flags))
