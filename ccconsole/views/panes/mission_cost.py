"""What a burn costs the mission: the drifts, the way back, and the motion from the original orbit."""

from collections.abc import Iterator, Sequence

from rich.console import RenderableType
from rich.text import Text

from ccconsole.astro.burn import Burn
from ccconsole.maneuvers.mission_cost import Excursion, MissionCost, mission_cost
from ccconsole.maneuvers.planner import AssessedBurn, Planner
from ccconsole.maneuvers.station_keeping import Adjustment
from ccconsole.views import advice as say
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import unwrapped, wrap
from ccconsole.views.plots import burns as plots
from ccconsole.views.plots.render.text import LEAST_HEIGHT, beside, draw

_LABEL = 19
_TEXT_WIDTH = 74
_PLOT_WIDTH = 40


def mission_cost_pane(
    planner: Planner, burn: AssessedBurn, adjustments: Sequence[Adjustment], width: int, height: int | None
) -> RenderableType:
    cost = mission_cost(planner, burn)
    title = Text(f"The mission's cost of {fmt.dv(burn.dv_m_s)} at {burn.epoch:%m-%d %H:%M:%S}Z", "heading")

    def written(text_width: int) -> list[Text]:
        return wrap(title, text_width) + [
            Text.assemble((("" if place else label).ljust(_LABEL), "muted"), line)
            for label, value in cost_facts(burn, cost, adjustments)
            for place, line in enumerate(wrap(Text.assemble(value), text_width - _LABEL))
        ]

    lines = written(width)
    if burn.burn.air:  # the plot is of the way out and back
        return unwrapped(lines)
    figure = plots.motion_figure(cost)
    room = 16 if height is None else height - len(lines)
    if height is not None and room < LEAST_HEIGHT + 3 and width >= _TEXT_WIDTH + _PLOT_WIDTH + 2:
        return unwrapped(beside([written(_TEXT_WIDTH), draw(figure, width - _TEXT_WIDTH - 2, height)], _TEXT_WIDTH))
    return unwrapped([*lines, *draw(figure, width, min(max(room, LEAST_HEIGHT), 24))])


def cost_facts(
    burn: AssessedBurn, cost: MissionCost, adjustments: Sequence[Adjustment]
) -> Iterator[tuple[str, Text | str]]:
    if burn.burn.air:
        yield "Attitude", f"{say.seconds(burn.burn.thrust_s)} in {burn.burn.attitude}"
    elif engine := engine_use(burn.length_s, burn.propellant_kg):
        yield "Engine", engine
    yield (
        "Orbit",
        f"semi-major axis {fmt.metres(cost.drift.axis_m, signed=True)} m, period {cost.drift.period_s:+.3g} s",
    )
    for excursion in cost.excursions:
        yield excursion.name, _excursion(excursion)
    if cost.helpful_sign:
        way = "forward" if cost.helpful_sign > 0 else "backward"
        helps = cost.helpful_sign * cost.drift.axis_m > 0
        yield "Station keeping", f"{'helps' if helps else f'a {way} burn would help'}: {cost.helpful_because}"
    else:
        yield "Station keeping", "not known; set axis_offset_m for this satellite"
    place = f"{fmt.metres(abs(cost.slot_offset_m))} m {'ahead' if cost.slot_offset_m > 0 else 'behind'}"
    if burn.burn.air:
        yield "No return", f"with no thruster, none is planned; by {cost.to_orbit[0].epoch:%m-%d %H:%M} it is {place}"
        return
    yield "Back to the orbit", f"{_impulses(cost.to_orbit)}, {place}; sum {say.size(cost.total_m_s(cost.to_orbit))}"
    yield "Back to the slot", f"{_impulses(cost.to_slot)}; sum {say.size(cost.total_m_s(cost.to_slot))}"
    if any(other.tca > cost.to_orbit[0].epoch for other in burn.others):
        yield "", Text("Later events count a return burn only once you add it to the schedule.", "warning")
    for adjustment in adjustments:
        yield "Scheduled burn", adjustment_text(adjustment)


def engine_use(length_s: float | None, propellant_kg: float | None) -> str:
    parts = (
        length_s and f"{say.seconds(length_s)} of thrust",
        propellant_kg and f"{say.mass(propellant_kg)} of propellant",
    )
    return ", ".join(part for part in parts if part)


def _excursion(excursion: Excursion) -> Text:
    rate = fmt.metres(excursion.per_day, signed=True) if excursion.unit == "m" else f"{excursion.per_day:+.2g}"
    text = Text(f"{rate} {excursion.unit} a day")
    days = excursion.days_in_box
    if days is not None:
        lasts = "over a year" if days > 365 else fmt.duration(days * 86400)
        text.append(
            f"; {lasts} to the box's edge ({fmt.metres(excursion.box)} {excursion.unit})",
            "warning" if days < 3 else None,
        )
    return text


def _impulses(impulses: Sequence[Burn]) -> str:
    return " and ".join(f"{fmt.dv(burn.dv_m_s)} at {burn.epoch:%m-%d %H:%M}" for burn in impulses)


def adjustment_text(adjustment: Adjustment) -> str:
    scheduled = adjustment.configured
    burn = adjustment.burn
    name = f"{fmt.dv(scheduled.dv_m_s)} at {scheduled.epoch:%m-%d %H:%M}"
    if burn is None:
        return f"{name} cannot be moved or resized enough to meet the goal"
    if adjustment.is_unchanged:
        return f"{name} meets the goal as it is"
    changed = f"{fmt.dv(burn.dv_m_s)} at {burn.epoch:%m-%d %H:%M:%S}"
    return f"{name} would do, with no other burn, as {changed} (Pc {fmt.pc(burn.pc, burn.pc_method)})"
