"""A formation: the partner's prediction, and the ways in which the two can burn."""

from collections.abc import Iterator

from rich.console import Group, RenderableType
from rich.text import Text

from ccconsole.config.policy import Level
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.views import advice as say
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import columns, unwrapped
from ccconsole.workspace.maneuvers.formation import FormationChoice, FormationOption, FormationPlan
from ccconsole.workspace.maneuvers.partners import Partner

SEPARATION_KEY = "Least m is their least separation from the burn until a day after TCA; +1 day m is what it is then."


def partner_line(partner: Partner) -> Text:
    if partner.case is None:
        return Text.assemble(
            fmt.badge(Level.UNKNOWN), f" Its partner {partner.name} has no prediction: {partner.basis}."
        )
    this = partner.case.assessment
    raised = f" The level is raised: {this.raised_by}." if this.raised_by else ""
    return Text.assemble(
        fmt.badge(this.level),
        f" It passes the partner {partner.name} at {fmt.metres(this.miss_m)} m, ",
        f"Pc {fmt.pc(this.pc, this.pc_method)}, by {partner.basis}.{raised}",
    )


def opening_lines(both: FormationPlan) -> Iterator[Text]:
    yield partner_line(both.partner)
    if both.partner.case and not both.options:
        yield Text(f"The two cannot be planned together: {both.problem}.", "warning")


def formation_pane(both: FormationPlan, own_name: str, cursor: int | None = None) -> RenderableType:
    """With a cursor, the details are those of its row; without one, of every row with a burn."""
    if not both.options:
        return Group(*opening_lines(both))
    names = own_name, both.partner.name
    rows: list[list[Text | str]] = [
        ["", "Choice", *(f"Pc {name[:11]}" for name in names), "dv cm/s", "Least m", "+1 day m"]
    ]
    rows += [[">" if place == cursor else "", *_cells(option)] for place, option in enumerate(both.options)]
    lines = columns(rows, "llllrrr", gap=1)
    shown = both.options if cursor is None else both.options[cursor : cursor + 1]
    details = [detail(option, names, both) for option in shown if option.dv_m_s or cursor is not None]
    return Group(partner_line(both.partner), unwrapped(lines), *details, Text(SEPARATION_KEY, "muted"))


def _cells(option: FormationOption) -> list[Text | str]:
    return [
        str(option.way),
        _risk(option.own),
        _risk(option.partner),
        f"{100 * option.dv_m_s:.2f}" if option.dv_m_s else fmt.NOTHING,
        Text(fmt.metres(option.least_m), "red_badge" if option.too_close else ""),
        fmt.metres(option.last_m),
    ]


def _risk(burn: AssessedBurn) -> Text:
    mark = fmt.RAISED if burn.raised else " "
    return Text.assemble(fmt.pc(burn.pc, burn.pc_method), mark, fmt.badge(burn.level))


def detail(option: FormationOption, names: tuple[str, str], both: FormationPlan) -> Text:
    burners = [(name, burn) for name, burn in zip(names, (option.own, option.partner), strict=True) if burn.size_m_s]
    text = Text.assemble((f"{option.way.capitalize()}: ", "strong"))
    if not burners:
        text.append("both coast.")
    else:
        _, burn = burners[0]
        who = " and ".join(name for name, _ in burners)
        verb = "burns" if len(burners) == 1 else "each burn"
        text.append(f"{who} {verb} {fmt.dv(burn.dv_m_s)} at {burn.epoch:%m-%d %H:%M:%S}Z.")
    if option.regain_m_s:
        text.append(f" Regaining the formation takes at least {say.size(option.regain_m_s)} more.")
    for caution in _cautions(option, names, both):
        text.append(f" {caution}", "warning")
    return text


def _cautions(option: FormationOption, names: tuple[str, str], both: FormationPlan) -> Iterator[str]:
    if option.too_close:
        limit = fmt.metres(both.partner.formation.least_separation_m)
        yield f"They close to {fmt.metres(option.least_m)} m at {option.least_at:%m-%d %H:%M}Z (limit {limit} m)."
    for name, burn in zip(names, (option.own, option.partner), strict=True):
        if burn.level > Level.GREEN:
            yield f"{name} is {burn.level.word}."
        elif not burn.meets_goal and option.way is not FormationChoice.NEITHER:
            yield f"{name} misses the goal."
        if burn.size_m_s:
            yield from (f"{name}: {remark}" for remark in say.cautions(burn))
