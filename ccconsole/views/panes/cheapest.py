"""The cheapest burns for a goal, the cost of waiting, and a few burns side by side."""

from collections.abc import Callable, Sequence

from rich.console import RenderableType
from rich.text import Text

from ccconsole.maneuvers.advice import Advice
from ccconsole.maneuvers.mission_cost import mission_cost
from ccconsole.maneuvers.planner import AssessedBurn, Planner
from ccconsole.views import advice as say
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import columns, unwrapped, window, wrap
from ccconsole.views.panes.maneuver import BurnOptions, counted_pc, describe, raised_mark
from ccconsole.views.plots import burns as plots
from ccconsole.views.plots.render.text import LEAST_HEIGHT, draw

_CUT_SHORT = "Cut short: the highest Pc if the burn stops early; ! is worse than no burn."


def _pc(burn: AssessedBurn) -> Text:
    return Text(counted_pc(burn) + (raised_mark(burn) or " "), burn.level.word)


def _partial(burn: AssessedBurn) -> Text:
    worse = burn.cut_off.worse
    return Text(fmt.pc(burn.cut_off.pc) + ("!" if worse else " "), worse.level.word if worse else "")


def _thrust(burn: AssessedBurn) -> str:
    firings = len(burn.burn.spans_s)
    attitude = f"{burn.burn.attitude} " if burn.burn.air else ""
    return attitude + say.seconds(burn.burn.thrust_s) + (f" in {firings}" if firings > 1 else "")


def _goal_status(burn: AssessedBurn) -> Text:
    if burn.ruled_out:
        return Text("past" if burn.past else "ruled out", "warning")
    if burn.worsened:
        return Text(f"{'met' if burn.meets_goal else 'missed'}; worsens {len(burn.worsened)}", "warning")
    return Text("met", "green") if burn.meets_goal else Text("missed", "warning")


def burn_lines(
    burns: Sequence[AssessedBurn], period_s: float, width: int, cursor: int | None = None, marks: Sequence[str] = ()
) -> list[Text]:
    """Any burns, one to a line. Columns are dropped until the rest fit."""
    table: dict[str, tuple[str, Callable[[AssessedBurn], Text | str]]] = {
        "Burn": ("r", lambda burn: fmt.dv(burn.dv_m_s)),
        "Epoch UTC": ("l", lambda burn: f"{burn.epoch:%m-%d %H:%M:%S}"),
        "Lead": ("r", lambda burn: fmt.duration(burn.lead_s)),
        "Revs": ("r", lambda burn: f"{burn.lead_s / period_s:.2f}"),
        "Attitude" if any(burn.burn.air for burn in burns) else "Thrust": ("r", _thrust),
        "Strategy": ("l", lambda burn: burn.strategy),
        "Miss m": ("r", lambda burn: fmt.metres(burn.miss_m)),
        "Rad m": ("r", lambda burn: fmt.metres(burn.rtn_m[0], signed=True)),
        "Pc ": ("r", _pc),
        "Max Pc": ("r", lambda burn: fmt.pc(burn.pc_max)),
        "All events": ("r", lambda burn: fmt.pc(burn.pc_combined)),
        "Cut short ": ("r", _partial),
        "Level": ("l", lambda burn: fmt.badge(burn.level)),
        "Goal": ("l", _goal_status),
    }
    if all(burn.pc_max is None for burn in burns):
        del table["Max Pc"]
    if not any(burn.others for burn in burns):
        del table["All events"]
    if not any(burn.burn.duration_s for burn in burns):
        del table["Thrust"]
    if not any(burn.cut_off.worse for burn in burns):
        del table["Cut short "]
    for spare in ("Revs", "Rad m", "All events", "Miss m", "Lead", "Strategy", "Thrust", "Cut short ", "Max Pc", ""):
        rows: list[list[Text | str]] = [[*table], *([cell(burn) for _, cell in table.values()] for burn in burns)]
        lines = columns(rows, "".join(side for side, _ in table.values()))
        if lines[0].cell_len + (3 if marks else 0) <= width:
            break
        table.pop(spare, None)
    if cursor is not None and burns:
        lines[cursor + 1].stylize("cursor")
    if not marks:
        return lines
    return [Text.assemble(f"{mark:<3}", line) for mark, line in zip(["", *marks], lines, strict=True)]


def heading(advice: Advice, planner: Planner) -> list[Text]:
    leads = f"lead {fmt.duration(advice.window.min_lead_s)} to {fmt.duration(advice.window.max_lead_s)}"
    title = Text.assemble(
        (f"Cheapest for {say.goal_text(advice.goal)}", "heading"),
        f": along {', '.join(advice.axes)}, {leads}, {say.error_text(planner)}.",
    )
    remarks = [*say.remarks(planner), advice.window.remark, say.shortfall(advice) if advice.limits else None]
    remarks.append(say.unchecked(advice))
    if advice.best and not advice.best.size_m_s:
        remarks += say.recommendation(advice, planner)
    paragraphs = [
        Text(say.means(planner), "muted"),
        Text(" ".join(filter(None, remarks)), "warning"),
        Text(" ".join(say.alternatives(advice, planner))),
    ]
    return [title, *filter(None, paragraphs)]


def cheapest_pane(
    options: BurnOptions,
    advice: Advice,
    cursor: int | None,
    width: int,
    height: int | None,
    kept: Sequence[AssessedBurn] = (),
) -> RenderableType:
    """`kept` are the burns set aside for comparison. With no height, everything is shown."""
    planner = options.planner
    burns = advice.burns
    review = options.case.review
    selected = [say.standing(review)] if review and review.warnings else []
    head = [line for text in (*selected, *heading(advice, planner)) for line in wrap(text, width)]
    if not burns or not burns[0].size_m_s:
        return unwrapped(head)
    burn = burns[cursor or 0]
    marks = [(">" if place == cursor else " ") + _mark(options, offer, kept) for place, offer in enumerate(burns)]
    lines = burn_lines(burns, planner.period_s, width, cursor, () if cursor is None else marks)
    status = wrap(Text(" ".join(say.cautions(burn)), "warning") if cursor is None else describe(options, burn), width)
    if any(offer.cut_off.worse for offer in burns):
        status += wrap(Text(_CUT_SHORT, "muted"), width)
    if height is not None:
        lines = window(lines, cursor or 0, max(height - len(head) - len(status), 3))
    room = 14 if height is None else height - len(head) - len(lines) - len(status)
    plot = []
    if advice.waiting is not None and room >= LEAST_HEIGHT:
        gap = [Text()] if room > LEAST_HEIGHT + 2 else []
        plot = gap + draw(plots.waiting_figure(advice.waiting, burns, burn), width, min(room - len(gap), 22))
    return unwrapped([*head, *lines, *status, *plot])


def _mark(options: BurnOptions, burn: AssessedBurn, kept: Sequence[AssessedBurn]) -> str:
    if options.is_selected(burn):
        return "*"
    return "+" if burn in kept else ""


def comparison(options: BurnOptions, burns: Sequence[AssessedBurn], cursor: int | None, width: int) -> list[Text]:
    """One column for each burn: as many around the cursor as fit."""
    planner = options.planner
    cells = []
    for place, burn in enumerate(burns):
        cost = mission_cost(planner, burn)
        facts: dict[str, Text | str] = {
            "": Text(
                ("*" if options.is_selected(burn) else "") + fmt.dv(burn.dv_m_s), "choice" if place == cursor else ""
            ),
            "Epoch UTC": f"{burn.epoch:%m-%d %H:%M:%S}",
            "Lead": f"{fmt.duration(burn.lead_s)}, {burn.lead_s / planner.period_s:.1f} rev",
            "Strategy": burn.strategy,
            "Pc": Text.assemble(_pc(burn), fmt.badge(burn.level)),
            "All events": fmt.pc(burn.pc_combined),
            "Goal": _goal_status(burn),
            "Pc if cut short": _partial(burn),
            "Miss, radial": f"{fmt.metres(burn.miss_m)} m, {fmt.metres(burn.rtn_m[0], signed=True)} m",
            "Drift a day": f"{fmt.metres(cost.drift.along_track_m_day, signed=True)} m",
        }
        if not planner.spacecraft.maneuvers_by_drag:
            facts["With return"] = say.size(cost.total_m_s(cost.to_orbit))
        if burn.length_s is not None:
            facts["Length"] = _thrust(burn)
        if burn.propellant_kg is not None:
            facts["Propellant"] = say.mass(burn.propellant_kg)
        cells.append(facts)
    for count in range(len(cells), 0, -1):
        first = min(max((cursor or 0) - count // 2, 0), len(cells) - count)
        rows = [
            [Text(name, "muted"), *(column[name] for column in cells[first : first + count]), ""] for name in cells[0]
        ]
        rows[0][-1] = ("<" if first else "") + (">" if first + count < len(cells) else "")
        lines = columns(rows, "l" * (count + 2))
        if lines[0].cell_len <= width:
            break
    return lines
