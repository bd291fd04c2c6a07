"""The History pane: every message of the event, newest first, as a table and as plots."""

from rich.console import RenderableType
from rich.text import Text

from ccconsole.assessment.flags import raised, tags
from ccconsole.events.checks import update_checks
from ccconsole.events.event import Event
from ccconsole.events.update import Update
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import columns, fit, unwrapped, window
from ccconsole.views.plots.history import history_figures, source_roles
from ccconsole.views.plots.render.text import LEAST_HEIGHT, draw, grid
from ccconsole.workspace.case import Case

PLOTS = 4
_SIGMAS_FROM = 100  # columns


def newest_first(event: Event) -> list[Update]:
    return event.updates[::-1]


def history_pane(case: Case, cursor: int | None, plot: int | None, width: int, height: int | None) -> RenderableType:
    """`plot` gives one plot nearly all the room. With no height, everything is shown."""
    updates = newest_first(case.event)
    chosen = case.event.governing if cursor is None else updates[cursor]
    figures = history_figures(case.event, chosen.assessment, case.analysis.thresholds)
    lines = _table(case.event, cursor, width)
    key = "* sets the level. Sigmas: the secondary's. Dashes: thresholds."
    legend = fit(Text(key if height is None else f"{key} p: more plots.", "muted"), width)
    if height is None:
        return unwrapped([*lines, legend, Text(), *grid(figures, width, None)])
    if plot is not None:
        return unwrapped([lines[0], lines[1 + (cursor or 0)], *draw(figures[plot], width, height - 2)])
    table = [*window(lines, cursor or 0, max(min(height // 3, height - LEAST_HEIGHT - 1), 5)), legend]
    return unwrapped([*table, *grid(figures, width, height - len(table))])


def _table(event: Event, cursor: int | None, width: int) -> list[Text]:
    roles = source_roles(event)
    roomy = width >= _SIGMAS_FROM
    rows: list[list[Text | str]] = [["", "Created UTC", "Source", "Level", "Pc ", "Miss m", "Rad m"]]
    rows[0] += ["Sigma R", "T", "N", "Flags"] if roomy else ["Sig R", "T"]
    for place, update in enumerate(newest_first(event)):
        this = update.assessment
        state = _source_state(event, update)
        name = fit(this.source.name, min(len(this.source.name), (28 if roomy else 16) - len(state)))
        sigmas = [fmt.metres(sigma) for sigma in this.secondary.sigmas_m or (None, None, None)]
        rows.append(
            [
                (">" if place == cursor else " ") + ("*" if update is event.governing else " "),
                f"{this.created:%m-%d %H:%M}",
                Text.assemble(name, (state, "muted"), style=roles[this.source.name]),
                fmt.badge(this.level),
                Text(fmt.pc(this.pc, this.pc_method) + (fmt.RAISED if this.raised_by else " "), this.level.word),
                fmt.metres(this.miss_m),
                fmt.metres(this.rtn_m[0] if this.rtn_m else None, signed=True),
                *([*sigmas, _own_flags(event, update)] if roomy else sigmas[:2]),
            ]
        )
    lines = columns(rows, "llllrrrrrrl"[: len(rows[0])])
    if not roomy and lines[0].cell_len > width:
        lines = columns(rows, "llllrrrrr", gap=1)
    if cursor is not None:
        lines[1 + cursor].stylize_before("cursor")
    return lines


def _source_state(event: Event, update: Update) -> str:
    source = update.assessment.source.name
    if source == event.pinned:
        return " pinned"
    if update.assessment is not update.received:
        return " moved"
    return "" if event.is_current(source) else " stale"


def _own_flags(event: Event, update: Update) -> Text:
    return Text(tags(raised(update_checks(event, update), *update.assessment.flags)), "warning")
