"""A screening's result as text."""

from collections import Counter
from typing import TYPE_CHECKING

from rich.text import Text

from ccconsole.config.policy import Level
from ccconsole.formats.text import clean
from ccconsole.screening.companions import Companion
from ccconsole.screening.in_force import what_if_name
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import columns, fit

if TYPE_CHECKING:
    from ccconsole.workspace.screening.results import SavedApproaches, ScreeningResult

_WIDE = 110
_LEAST_NAME = 9
_COMPANIONS = {Companion.DOCKED: "docked", Companion.FORMATION: "formation", Companion.SECOND_NUMBER: "itself"}
CAVEAT = "Element sets have no covariance: the sigmas are assumed, so get better data before you plan a burn."


def summary(result: "ScreeningResult") -> Text:
    if (search := result.search) is None:
        return Text("Nothing was screened.", "warning")
    levels = Counter(finding.assessment.level for finding in result.findings)
    tally = Text(", ").join(
        Text.assemble(f"{levels[level]} ", fmt.badge(level)) for level in sorted(levels, reverse=True)
    )
    count = len(result.findings)
    screened = len({coverage.primary.id for coverage in search.coverage if coverage.spans})
    return Text.assemble(
        f"{count} {'approach' if count == 1 else 'approaches'} within {search.distance_m / 1e3:g} km",
        Text.assemble(": ", tally) if count else "",
        f". {screened} {'primary' if screened == 1 else 'primaries'} against {fmt.count(search.objects, 'object')} ",
        f"({len(search.stale)} stale, {len(search.decayed)} decayed), ",
        f"{search.start:%Y-%m-%d %H:%M}Z to {search.end:%m-%d %H:%M}Z.",
    )


def faults(result: "ScreeningResult") -> list[Text]:
    return [Text(clean(str(fault)), "warning") for fault in (*result.rejections, *result.faults)]


def notes(result: "ScreeningResult") -> list[Text]:
    return [Text(clean(note), "muted") for note in result.notes]


def table(result: "ScreeningResult", width: int, most: int | None = None) -> list[Text]:
    """The most severe first; within a level, by TCA."""
    if not result.findings:
        return []
    wide = width >= _WIDE
    ranked = sorted(result.findings, key=lambda finding: -finding.assessment.level)
    rows: list[list[Text | str]] = [
        ["Level", "TCA UTC", "Primary", "Secondary", "Miss m", *(["Speed m/s", "Pc"] if wide else []), "Max Pc"]
    ]
    for finding in ranked[:most]:
        this = finding.assessment
        approach = finding.approach
        names = [
            clean(body.name if body.name == body.id else f"{body.id} {body.name}")
            for body in (this.primary, this.secondary)
        ]
        if what_if_name(approach.primary):
            names[0] = f"what-if {names[0]}"
        tca = f"{this.tca:%m-%d %H:%M:%S.%f}"[: 18 if wide else 11]
        speed = f"{approach.speed_m_s:.2f}" if approach.slow else fmt.metres(approach.speed_m_s)
        rows.append(
            [
                fmt.badge(Level(this.level)),
                tca,
                *names,
                f"{approach.miss_m:.1f}" if approach.miss_m < 100 else fmt.metres(approach.miss_m),
                *([speed, fmt.pc(this.pc)] if wide else []),
                _COMPANIONS[finding.companion] if finding.companion else fmt.pc(this.pc_max),
            ]
        )
    _cut_names(rows, width)
    lines = columns(rows, "llllrrrr" if wide else "llllrr")
    if most is not None and len(ranked) > most:
        lines.append(Text(f"and {len(ranked) - most} more; `ccconsole screen` lists them all", "muted"))
    return lines


def _cut_names(rows: list[list[Text | str]], width: int) -> None:
    """The two names share what the other columns leave; the longer is cut first."""
    widths = [max(Text.assemble(cell).cell_len for cell in column) for column in zip(*rows, strict=True)]
    primary, secondary = widths[2:4]
    room = max(width - sum(widths) - 2 * (len(widths) - 1) + primary + secondary, 2 * _LEAST_NAME)
    primary = min(primary, max(room // 2, room - secondary))
    for row in rows:
        row[2:4] = fit(row[2], primary), fit(row[3], min(secondary, room - primary))


def saved(counts: "SavedApproaches") -> str:
    held = f", {counts.left_out} docked, in formation or slow and left out" if counts.left_out else ""
    return f"Saved as events: {counts.new} new, {counts.known} already known{held}."
