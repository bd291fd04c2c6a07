"""The data-quality flags: each one's code, its tag in the table, and what to do about it. Most severe first."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple


class FlagCode(StrEnum):
    """The values are in JSON. To add a flag, add it here and to FLAGS, and yield a `Check` for it."""

    IMPLAUSIBLE_STATE = "implausible_state"
    MIXED_FRAMES = "mixed_frames"
    HEADER_CONTRADICTS = "header_contradicts"
    NO_STATES = "no_states"
    SHORT_FORM = "short_form"
    NO_RELATIVE_MOTION = "no_relative_motion"
    COVARIANCE_MISSING = "covariance_missing"
    COVARIANCE_PLACEHOLDER = "covariance_placeholder"
    NOT_CONVERGED = "not_converged"
    CURVILINEAR = "curvilinear"
    OPEN_ENDED = "open_ended"
    BURN_SHORT = "burn_short"
    AWAITING_CONFIRMATION = "awaiting_confirmation"
    MOVED = "moved"
    WHAT_IF = "what_if"
    COVARIANCE_BORROWED = "covariance_borrowed"
    STALE = "stale"
    QUIET = "quiet"
    TCA_DRIFT = "tca_drift"
    SOURCES_DISAGREE = "sources_disagree"
    TWIN = "twin"
    SCREENING = "screening"
    PARTNER = "partner"
    OWN_EPHEMERIS = "own_ephemeris"
    EARTH_ORIENTATION = "earth_orientation"
    MISDATED = "misdated"
    POSTDATED = "postdated"
    REPEATING = "repeating"
    SCALE_FACTOR = "scale_factor"
    DILUTED = "diluted"
    COVARIANCE_DEFAULT = "covariance_default"
    COVARIANCE_REPAIRED = "covariance_repaired"
    UNCHECKED = "unchecked"
    HEADER_MISMATCH = "header_mismatch"
    INCONSISTENT = "inconsistent"
    OLD_TRACKING = "old_tracking"
    POOR_OD = "poor_fit"
    FEW_RESIDUALS = "few_residuals"
    FEW_OBSERVATIONS = "few_observations"
    OD_SPAN = "fit_span"
    GUESSED_RADIUS = "guessed_radius"
    REPORTED_DIFFERS = "reported_differs"
    LARGE_UNCERTAINTY = "large_uncertainty"
    NO_NEW_TRACKING = "no_new_tracking"
    MANEUVERABLE_SECONDARY = "maneuverable_secondary"
    UNREADABLE_FIELD = "unreadable_field"
    CORRELATION_UNUSABLE = "correlation_unusable"
    CORRELATION_ONE_SIDED = "correlation_one_sided"
    STORM = "storm"


class Weight(StrEnum):
    """The values are in JSON."""

    WARNING = "warning"  # it could change the decision on this event
    NOTE = "note"


class Margin(StrEnum):
    """How far an event lies from danger. `margin.py` works it out."""

    NONE = "none"  # it is not green, or any doubt could matter
    ANY_RADIUS = "any_radius"  # it is green with any likely HBR
    CLEAR = "clear"  # it is so far out that no doubt about its data matters


class FlagKind(NamedTuple):
    tag: str
    title: str
    advice: str


_ASK_COVARIANCE = "Ask the originator, or the object's operator, for a message with a real covariance."
_ASK_TRACKING = "Ask for more tracking, and do not let a low Pc close the event."

FLAGS = {
    FlagCode.IMPLAUSIBLE_STATE: FlagKind(
        "ORB", "Implausible state", "Check the units and the frame, and ask for a new message."
    ),
    FlagCode.MIXED_FRAMES: FlagKind(
        "FRM", "Frames cannot be joined", "Upgrade astropy-iers-data, or ask for one frame."
    ),
    FlagCode.HEADER_CONTRADICTS: FlagKind(
        "CON", "States contradict the header", "Trust neither. Ask for a new message."
    ),
    FlagCode.NO_STATES: FlagKind(
        "SUM", "No states", "Get the full CDM: without states there is no computed Pc and no burn."
    ),
    FlagCode.SHORT_FORM: FlagKind(
        "VEL", "Short notice", "Get the full CDM: a notice is never green, and gives no burn."
    ),
    FlagCode.NO_RELATIVE_MOTION: FlagKind(
        "MOT", "No relative motion", "Check whether the objects are docked, or the same."
    ),
    FlagCode.COVARIANCE_MISSING: FlagKind("COV", "Covariance missing", _ASK_COVARIANCE),
    FlagCode.COVARIANCE_PLACEHOLDER: FlagKind("COV", "Covariance unusable", _ASK_COVARIANCE),
    FlagCode.NOT_CONVERGED: FlagKind(
        "FAIL", "Method did not converge", "Do not trust a low Pc. Check it by another method."
    ),
    FlagCode.CURVILINEAR: FlagKind("3D", "2D Pc is not valid", "Use the 3D Pc. Others may report the 2D Pc."),
    FlagCode.OPEN_ENDED: FlagKind(
        "OPEN", "Risk outlasts the window", "Try a longer --span, and see the pair's other events."
    ),
    FlagCode.BURN_SHORT: FlagKind(
        "SHORT", "Burn absent or short", "Check the telemetry. Mark the burn as failed, or give the delta-v achieved."
    ),
    FlagCode.AWAITING_CONFIRMATION: FlagKind(
        "WAIT", "Awaiting confirmation", "Wait for tracking of the real orbit, or acknowledge it in the History pane."
    ),
    FlagCode.MOVED: FlagKind("BURN", "Moved by the schedule", "The figures are on another orbit. See the schedule."),
    FlagCode.WHAT_IF: FlagKind(
        "IF", "What-if ephemeris", "If the satellite will not follow it, acknowledge it in the History pane."
    ),
    FlagCode.COVARIANCE_BORROWED: FlagKind("BOR", "Covariance borrowed", _ASK_COVARIANCE),
    FlagCode.STALE: FlagKind(
        "STALE", "Stale source", "If the newer sources supersede it, acknowledge it in the History pane."
    ),
    FlagCode.QUIET: FlagKind(
        "QUIET", "No recent message", "The risk may have changed. Check that messages arrive, and ask for an update."
    ),
    FlagCode.TCA_DRIFT: FlagKind(
        "DRIFT", "Drifting TCA", "The two events are probably one. Use the newer, and ask the originator."
    ),
    FlagCode.SOURCES_DISAGREE: FlagKind(
        "DIS", "Sources disagree", "The worst counts. Compare them in History; pin one you trust."
    ),
    FlagCode.TWIN: FlagKind(
        "TWIN", "Same header, other states", "The worse of them counts. Ask the originator which is right."
    ),
    FlagCode.SCREENING: FlagKind(
        "SCR", "From screening", "It is weak evidence for a burn. Ask for a CDM, or for tracking."
    ),
    FlagCode.PARTNER: FlagKind(
        "FORM", "Predicted from its partner's message", "Ask for a CDM of its own, and plan for both."
    ),
    FlagCode.OWN_EPHEMERIS: FlagKind(
        "EPH", "Own ephemeris", "It can raise the level, and lowers it only if you pin its source."
    ),
    FlagCode.EARTH_ORIENTATION: FlagKind(
        "EOP", "Earth orientation unknown", "Allow margin. Upgrade astropy-iers-data, or ask for a message in EME2000."
    ),
    FlagCode.MISDATED: FlagKind(
        "DATE", "Created after its TCA", "It counts as a source of its own. Ask for the right date."
    ),
    FlagCode.POSTDATED: FlagKind(
        "DATE", "Dated in the future", "It supersedes nothing. Check this machine's clock, then ask the originator."
    ),
    FlagCode.REPEATING: FlagKind("TOT", "Repeated meetings", "Judge the pair by its total Pc, not event by event."),
    FlagCode.SCALE_FACTOR: FlagKind(
        "SCL",
        "Covariance scale factor",
        "Both readings count. Ask the originator whether it scales sigmas or variances.",
    ),
    FlagCode.DILUTED: FlagKind(
        "DIL", "Diluted", "Better tracking could raise Pc. Ask for it, and judge by the maximum Pc."
    ),
    FlagCode.COVARIANCE_DEFAULT: FlagKind(
        "DEF", "Default covariance", "It is only assumed. Look at the maximum Pc too."
    ),
    FlagCode.COVARIANCE_REPAIRED: FlagKind(
        "FIX", "Covariance repaired", "Pc is approximate. Ask for a message with more digits."
    ),
    FlagCode.UNCHECKED: FlagKind("2D", "2D Pc unchecked", "Ask for a message with full 6x6 covariances."),
    FlagCode.HEADER_MISMATCH: FlagKind(
        "HDR", "States differ from the header", "The states are used. Ask the originator why."
    ),
    FlagCode.INCONSISTENT: FlagKind(
        "JMP", "Inconsistent update", "A covariance is too small, or an object burned. Allow margin."
    ),
    FlagCode.OLD_TRACKING: FlagKind("OLD", "Old tracking", _ASK_TRACKING),
    FlagCode.POOR_OD: FlagKind("RMS", "Poor OD", "The covariance may be too small. Ask for a new orbit determination."),
    FlagCode.FEW_RESIDUALS: FlagKind(
        "RES", "Few residuals accepted", "The object may have burned. Ask for a new orbit determination."
    ),
    FlagCode.FEW_OBSERVATIONS: FlagKind("OBS", "Few observations", _ASK_TRACKING),
    FlagCode.OD_SPAN: FlagKind(
        "SPN", "Unusual OD span", "The covariance may be unrealistic. Ask for an OD over the usual span."
    ),
    FlagCode.GUESSED_RADIUS: FlagKind(
        "HBR", "Guessed radius", "Set radius_m in ccconsole.toml, or enter the event's HBR."
    ),
    FlagCode.REPORTED_DIFFERS: FlagKind(
        "REP", "Reported Pc differs", "Ask the originator for the radius and method it used."
    ),
    FlagCode.LARGE_UNCERTAINTY: FlagKind(
        "BIG",
        "Large uncertainty",
        "Ask for tracking, or wait while an update can still come before the deadline. The risk may still be real.",
    ),
    FlagCode.NO_NEW_TRACKING: FlagKind("SAME", "No new tracking", "This update confirms nothing. Ask for tracking."),
    FlagCode.MANEUVERABLE_SECONDARY: FlagKind("MAN", "Maneuverable secondary", "Agree with its operator on who burns."),
    FlagCode.UNREADABLE_FIELD: FlagKind("TXT", "Unreadable field", "It was ignored. Check the Message pane."),
    FlagCode.CORRELATION_UNUSABLE: FlagKind(
        "DCP", "Density correlation unusable", "It was ignored, and could raise Pc. Ask for a new message."
    ),
    FlagCode.CORRELATION_ONE_SIDED: FlagKind(
        "DCP", "Density correlation half given", "Nothing. It is usual where an orbit comes from an operator."
    ),
    FlagCode.STORM: FlagKind(
        "STORM", "Storm before TCA", "Drag may move the miss by more than the sigmas say. Wait for updates."
    ),
}
_ORDER = {code: place for place, code in enumerate(FLAGS)}

# A flag that is in none of these sets is always a warning.
_ALWAYS_NOTES = frozenset({FlagCode.CORRELATION_ONE_SIDED, FlagCode.STORM})
_IMPLIED_BY_SCREENING = frozenset({FlagCode.COVARIANCE_DEFAULT, FlagCode.UNCHECKED})
# These put the size of a covariance or of a radius in doubt, which cannot matter to a clear green (see `margin`).
# Nor does it matter which orbit the figures are on, if the worst of the possible orbits is clear.
_NOTES_WHEN_CLEAR = frozenset(
    {
        FlagCode.MOVED,
        FlagCode.CURVILINEAR,
        FlagCode.SCREENING,
        FlagCode.SCALE_FACTOR,
        FlagCode.CORRELATION_UNUSABLE,
        FlagCode.DILUTED,
        FlagCode.COVARIANCE_DEFAULT,
        FlagCode.COVARIANCE_REPAIRED,
        FlagCode.UNCHECKED,
        FlagCode.OLD_TRACKING,
        FlagCode.POOR_OD,
        FlagCode.FEW_RESIDUALS,
        FlagCode.FEW_OBSERVATIONS,
        FlagCode.OD_SPAN,
        FlagCode.GUESSED_RADIUS,
        FlagCode.REPORTED_DIFFERS,
        FlagCode.LARGE_UNCERTAINTY,
        FlagCode.NO_NEW_TRACKING,
        FlagCode.MANEUVERABLE_SECONDARY,
        FlagCode.UNREADABLE_FIELD,
    }
)


@dataclass(frozen=True, slots=True)
class Flag:
    code: FlagCode
    text: str
    weight: Weight = Weight.WARNING


class Check(NamedTuple):
    """One rule, applied to one subject. `raised` is None where the message does not give what the rule needs.

    Most checks pass and are never shown, so their numbers are formatted only on demand: with `figures`, the two texts
    are formats for `str.format`. Text from a message must then be among the figures, never in a format.
    """

    code: FlagCode
    subject: str
    value_text: str
    limit_text: str
    raised: bool | None
    figures: tuple[object, ...] = ()

    @property
    def value(self) -> str:
        return self.value_text.format(*self.figures) if self.figures else self.value_text

    @property
    def limit(self) -> str:
        return self.limit_text.format(*self.figures) if self.figures else self.limit_text

    @property
    def flag(self) -> Flag:
        subject = f" ({self.subject})" if self.subject else ""
        limit = f"; limit {self.limit}" if self.limit_text else ""
        return Flag(self.code, f"{FLAGS[self.code].title}{subject}: {self.value}{limit}")


def in_order(checks: Iterable[Check]) -> list[Check]:
    return sorted(checks, key=lambda check: _ORDER[check.code])


def raised(checks: Iterable[Check], *others: Flag) -> tuple[Flag, ...]:
    flags = [check.flag for check in checks if check.raised]
    return tuple(sorted([*others, *flags], key=lambda flag: _ORDER[flag.code]))


def weight_of(code: FlagCode, margin: Margin, is_screening: bool) -> Weight:
    is_note = (
        code in _ALWAYS_NOTES
        or (margin is Margin.CLEAR and code in _NOTES_WHEN_CLEAR)
        or (margin is Margin.ANY_RADIUS and code is FlagCode.GUESSED_RADIUS)
        or (is_screening and code in _IMPLIED_BY_SCREENING)
    )
    return Weight.NOTE if is_note else Weight.WARNING


def weighed(flags: Iterable[Flag], margin: Margin, is_screening: bool) -> tuple[Flag, ...]:
    return tuple(replace(flag, weight=weight_of(flag.code, margin, is_screening)) for flag in flags)


def tags(flags: Iterable[Flag], weight: Weight = Weight.WARNING) -> str:
    return " ".join(dict.fromkeys(FLAGS[flag.code].tag for flag in flags if flag.weight is weight))
