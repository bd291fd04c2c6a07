"""How numbers, times and levels are written, everywhere."""

from datetime import UTC, datetime

from rich.text import Text

from ccconsole.assessment.records import Assessment, Method
from ccconsole.config.policy import Level
from ccconsole.events.deadlines import Deadline, DeadlineStep
from ccconsole.formats.values import Vector

NOTHING = "-"
RAISED = "^"
METHODS = {
    Method.TWO_D: "2D",
    Method.THREE_D: "3D",
    Method.MONTE_CARLO: "Monte Carlo",
    Method.BOUND: "Frisbee's upper bound",
    Method.REPORTED: "as reported",
}
_PC_MARKS: dict[str | None, str] = {Method.BOUND: "<", Method.REPORTED: "r"}
# Each step of the timeline, and what to do once it is late.
STEPS = {
    DeadlineStep.ASSESS: ("An assessment", "assess it now"),
    DeadlineStep.PLAN: ("A decision", "decide now"),
    DeadlineStep.COMMAND: ("The burn's command", "mark it commanded, or select a later burn"),
    DeadlineStep.UPLINK: ("The uplink", "uplink it now"),
    DeadlineStep.BURN: ("The burn", "mark it executed or cancelled"),
}


def pc(value: float | None, method: str | None = None) -> str:
    """A bound is marked `<`, and a value that the message reports `r`."""
    if value is None:
        return NOTHING
    if value < 1e-99:
        return "<1e-99"
    return f"{_PC_MARKS.get(method, '')}{value:.1e}"


def method(this: Assessment) -> str:
    """The method of the Pc, and the 2D Pc too where the method is another."""
    parts = [METHODS[this.pc_method] if this.pc_method else NOTHING]
    if this.pc_interval:
        parts.append("95 % within {:.2e} to {:.2e}".format(*this.pc_interval))
    if this.pc_method is not Method.TWO_D and this.pc_2d is not None:
        parts.append(f"the 2D Pc is {pc(this.pc_2d)}")
    return "; ".join(parts)


def metres(value: float | None, signed: bool = False) -> str:
    """Without the unit."""
    if value is None:
        return NOTHING
    digits = 1 if abs(value) < 9.95 else 0
    return f"{round(value, digits) + 0.0:{'+' if signed else ''},.{digits}f}".replace(",", " ")


def rtn(miss_m: Vector) -> str:
    return ", ".join(f"{axis} {metres(value, signed=True)}" for axis, value in zip("RTN", miss_m, strict=True))


def speed(m_s: float) -> str:
    return f"{m_s:.3g} m/s" if m_s < 100 else f"{metres(m_s)} m/s"


def dv(dv_m_s: Vector) -> str:
    scale, unit = (100, "cm/s") if max(map(abs, dv_m_s)) < 1 else (1, "m/s")
    if not any(dv_m_s[1:]):
        return f"{dv_m_s[0] * scale:+.4g} {unit}"
    return ", ".join(f"{axis} {part * scale:+.4g}" for axis, part in zip("VNC", dv_m_s, strict=True)) + f" {unit}"


def due_sentence(deadline: Deadline, now: datetime) -> str:
    due = datetime.fromtimestamp(deadline.due_s, UTC)
    left = duration((due - now).total_seconds())
    step, late = STEPS[deadline.step]
    if due <= now:
        return f"{step} was due {left} ago: {late}."
    if deadline.is_cut_off:
        return f"{step} is under way, and ends in {left}, at {due:%m-%d %H:%M}Z."
    return f"{step} is due in {left}, by {due:%m-%d %H:%M}Z."


def duration(seconds: float) -> str:
    """At most six characters, rounded down."""
    minutes = int(abs(seconds) // 60)
    hours = minutes // 60
    days = minutes // 1440
    if hours < 48:
        return f"{hours}h{minutes % 60:02}m"
    if days < 100:
        return f"{days}d{hours % 24:02}h"
    return f"{days}d" if days < 730 else f"{days // 365}y"


def moment(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M:%S}Z"


def sentence(clause: str) -> str:
    """With a capital, and a full stop unless it is a question."""
    return clause[0].upper() + clause[1:] + ("" if clause.endswith("?") else ".")


def count(number: int, noun: str) -> str:
    return f"{number} {noun}" + ("" if number == 1 else "s")


def other_data(sets: int, ephemerides: int, table_rows: int) -> str:
    """What files contained beside messages. Empty where there is none."""
    parts = (
        (sets, count(sets, "element set")),
        (ephemerides, f"{ephemerides} ephemeri{'s' if ephemerides == 1 else 'des'}"),
        (table_rows, count(table_rows, "table row")),
    )
    return " and ".join(text for number, text in parts if number)


def badge(level: Level, width: int = 0) -> Text:
    """Green is written small and plain, so that the others stand out."""
    if level is Level.GREEN:
        return Text.assemble((level.word.ljust(width), "green"))
    return Text.assemble((level.name.ljust(width), f"{level.word}_badge"))
