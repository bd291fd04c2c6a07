"""The Maneuver pane: the table of epoch against size, the burn under the cursor, and their plots."""

from collections.abc import Callable
from dataclasses import dataclass

from rich.console import RenderableType
from rich.text import Text

from ccconsole.config.maneuver import ManeuverSettings
from ccconsole.config.policy import Level
from ccconsole.lazy import cached_property
from ccconsole.maneuvers.planner import AssessedBurn, Planner
from ccconsole.maneuvers.table import BurnTable, Traces, burn_table, traces
from ccconsole.views import advice as say
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import columns, unwrapped, window, wrap
from ccconsole.views.plots import burns as plots
from ccconsole.views.plots.figure import Figure
from ccconsole.views.plots.render.text import beside, draw, grid
from ccconsole.workspace.case import Case


def counted_pc(burn: AssessedBurn) -> str:
    """For a table with room for one Pc: the one that counts. `raised_mark` goes with it."""
    return fmt.pc(burn.pc_counted) if burn.has_higher_pc else fmt.pc(burn.pc, burn.pc_method)


def raised_mark(burn: AssessedBurn) -> str:
    return fmt.RAISED if burn.raised or burn.has_higher_pc else ""


PLOTS = 5
VALUES: dict[str, Callable[[AssessedBurn], str]] = {
    "Pc": counted_pc,
    "Miss (m)": lambda burn: fmt.metres(burn.miss_m),
    "Radial miss (m)": lambda burn: fmt.metres(burn.rtn_m[0], signed=True),
    "Along-track miss (m)": lambda burn: fmt.metres(burn.rtn_m[1], signed=True),
    "Cross-track miss (m)": lambda burn: fmt.metres(burn.rtn_m[2], signed=True),
}
_LEVEL_MARKS = {Level.RED: "R", Level.AMBER: "A", Level.UNKNOWN: "?", Level.GREEN: " "}
_TRACE_WIDTH = 40  # the least at which the plots go beside the table
_TABLE_LINES = 8  # the table keeps these before a plot goes below it
_PLOT_HEIGHT = 13  # the least below the table, where a plot has a curve for each size

Cell = tuple[int, int]


@dataclass(frozen=True)
class BurnOptions:
    """The table of burns for a case, and its traces. They are computed once, however often they are drawn."""

    case: Case
    planner: Planner
    settings: ManeuverSettings

    @cached_property
    def table(self) -> BurnTable:
        return burn_table(self.planner, self.settings)

    @cached_property
    def traces(self) -> Traces:
        return traces(self.planner, self.table, self.settings.plane_tolerance_m)

    def is_selected(self, burn: AssessedBurn) -> bool:
        chosen = self.case.event.burn
        return bool(chosen and chosen.dv_m_s == burn.dv_m_s and abs((chosen.epoch - burn.epoch).total_seconds()) < 1)


def maneuver_pane(
    options: BurnOptions, cursor: Cell | None, value: str, plot: int | None, width: int, height: int | None
) -> RenderableType:
    """`plot` gives one plot nearly all the room. Else the first two are shown as they fit; with no height, all."""
    burn = options.table.rows[cursor[0]][cursor[1]] if cursor else None
    head = wrap(preamble(options.planner, value), width)
    status = wrap(describe(options, burn), width) if burn else []
    if plot is not None and height is not None:
        return unwrapped([*status, *draw(_figures(options, burn, labelled=True)[plot], width, height - len(status))])
    lines = table_lines(options, cursor, value, width)
    key = table_key(options)
    if height is None:
        trace, *others = _figures(options, burn, labelled=True)
        return unwrapped([*head, *lines, key, Text(), *draw(trace, width, 20), Text(), *grid(others, width, None)])
    room = height - len(head) - len(status)
    table_width = max(line.cell_len for line in (*lines, key))
    is_beside = width - table_width - 2 >= _TRACE_WIDTH
    is_below = not is_beside and room - _TABLE_LINES - 1 >= _PLOT_HEIGHT
    table_room = max(room - _PLOT_HEIGHT - 1 if is_below else room - 1, 1)
    table = [*window(lines, cursor[0] if cursor else 0, table_room), key]
    trace, pc, *_ = _figures(options, burn, labelled=False)
    if not is_beside:
        return unwrapped([*head, *table, *status, *grid([trace, pc], width, room - len(table))])
    left = [*table, *grid([pc], table_width, room - len(table))]
    return unwrapped([*head, *status, *beside([left, grid([trace], width - table_width - 2, room)], table_width)])


def _figures(options: BurnOptions, burn: AssessedBurn | None, labelled: bool) -> list[Figure]:
    analysis = options.planner.analysis
    found = options.traces
    assert analysis.assessment.plane
    return [
        plots.trace_figure(analysis.assessment, analysis.assessment.plane, analysis.thresholds, found, burn, labelled),
        plots.pc_figure(analysis.thresholds, found, burn, labelled),
        *plots.rtn_figures(found, burn, labelled),
    ]


def preamble(planner: Planner, value: str = "Pc") -> Text:
    this = planner.analysis.assessment
    text = Text.assemble(
        (f"{value} after a burn", "heading"),
        f" of {this.primary.name}, with {say.error_text(planner)}. With none: ",
        (fmt.pc(this.pc, this.pc_method), this.level.word),
        ".",
    )
    for remark in say.remarks(planner):
        text.append(f" {remark}", "warning")
    return text


def table_key(options: BurnOptions) -> Text:
    burns = options.table.burns
    used = {
        "R red": any(burn.level is Level.RED for burn in burns),
        "A amber": any(burn.level is Level.AMBER for burn in burns),
        "? unknown": any(burn.level is Level.UNKNOWN for burn in burns),
        "^ raised": any(map(raised_mark, burns)),
        "! worsens another": any(burn.worsened for burn in burns),
        "/ ruled out": any(burn.ruled_out for burn in burns),
        "* selected": any(map(options.is_selected, burns)),
    }
    return Text("  ".join([*(name for name, present in used.items() if present), "+ forward"]), "muted")


def table_lines(options: BurnOptions, cursor: Cell | None, value: str, width: int) -> list[Text]:
    """As many sizes around the cursor as fit."""
    table = options.table
    roles = plots.size_roles(options.table.sizes_m_s)
    shown = min(max((width - 26) // 12, 1), len(roles))
    first = min(max((cursor[1] if cursor else 0) - shown // 2, 0), len(roles) - shown)
    sizes = range(first, first + shown)
    titles = [Text(fmt.dv((table.sizes_m_s[size], 0, 0)) + "  ", roles[table.sizes_m_s[size]]) for size in sizes]
    more = ("<" if first else "") + (">" if sizes.stop < len(roles) else "")
    rows: list[list[Text | str]] = [["Epoch UTC", "Lead", "Revs", *titles, more]]
    for place, row in enumerate(table.rows):
        when = [
            f"{row[0].epoch:%m-%d %H:%M}",
            fmt.duration(row[0].lead_s),
            f"{row[0].lead_s / options.planner.period_s:.2f}",
        ]
        if row[0].past:
            when[2] = "past"
        cells = [_cell(options, row[size], value, cursor == (place, size)) for size in sizes]
        rows.append([*(Text(part, "muted" if row[0].past else "") for part in when), *cells, ""])
    return columns(rows, "lrr" + "r" * shown + "l", 1)


def _cell(options: BurnOptions, burn: AssessedBurn, value: str, under_cursor: bool) -> Text:
    marks = raised_mark(burn) + _LEVEL_MARKS[burn.level]
    cell = Text(style="muted" if burn.ruled_out else burn.level.word)
    cell.append("*" if options.is_selected(burn) else caution_mark(burn) or " ")
    cell.append(VALUES[value](burn), "choice" if under_cursor else None)
    return cell.append(marks.rjust(2))


def caution_mark(burn: AssessedBurn) -> str:
    """`/` for a burn that is ruled out, `!` for one that worsens another event, and otherwise nothing."""
    if burn.ruled_out:
        return "/"
    return "!" if burn.worsened else ""


def describe(options: BurnOptions, burn: AssessedBurn) -> Text:
    """The burn under the cursor."""
    return Text.assemble(
        say.outcome(burn),
        f" It {say.firing_text(burn.burn)}." if burn.burn.air else "",
        (" Goal met.", "muted") if burn.meets_goal else (" Goal missed.", "warning"),
        (" Selected.", "strong") if options.is_selected(burn) else "",
        *((f" {caution}", "warning") for caution in say.cautions(burn)),
    )
