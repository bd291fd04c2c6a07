"""A verified burn: the finding, the full-force and planned results, and what screening found."""

from collections.abc import Callable, Iterator

from rich.console import Group, RenderableType
from rich.text import Text

from ccconsole.astro.burn import Dynamics
from ccconsole.config.policy import Level
from ccconsole.events.journal import Finding
from ccconsole.formats.text import clean
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.screening.changes import ComparedApproach
from ccconsole.screening.companions import Companion
from ccconsole.views import advice as say
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import columns, facts, unwrapped
from ccconsole.views.panes.formation import formation_pane
from ccconsole.views.panes.mission_cost import engine_use
from ccconsole.workspace.maneuvers.verify import Verification
from ccconsole.workspace.screening.choices import companion_note

NOT_SCREENED = "The new trajectory was not screened: there is no catalogue. Drop element sets in the inbox."
_ROLES = {Finding.CLEAR: "green", Finding.NOT_GREEN: "red_badge", Finding.NEW_RISK: "red_badge"}
_MODELS = {Dynamics.J2: "Planned (J2)", Dynamics.TWO_BODY: "Two-body"}
_MOST_APPROACHES = 200
_ROWS: dict[str, Callable[[AssessedBurn], Text | str]] = {
    "TCA": lambda burn: f"{burn.tca:%m-%d %H:%M:%S.%f}"[:-3],
    "Miss m": lambda burn: fmt.metres(burn.miss_m),
    "RTN m": lambda burn: fmt.rtn(burn.rtn_m),
    "Pc": lambda burn: fmt.pc(burn.pc, burn.pc_method),
    "Pc that counts": lambda burn: fmt.pc(burn.pc_counted),
    "All events": lambda burn: fmt.pc(burn.pc_combined),
    "Level": lambda burn: fmt.badge(burn.level),
    "Goal": lambda burn: Text("met", "green") if burn.meets_goal else Text("not met", "warning"),
}


def verification_pane(found: Verification) -> RenderableType:
    burn = found.full_force
    this = found.planner.analysis.assessment
    idle = () if found.planned.has_higher_pc or burn.has_higher_pc else ("Pc that counts",)
    rows: list[list[Text | str]] = [["", _MODELS[found.planner.dynamics], "Full forces"]]
    rows += [[name, cell(found.planned), cell(burn)] for name, cell in _ROWS.items() if name not in idle]
    parts: list[RenderableType] = [
        Text(f"{this.primary.name}: {fmt.dv(burn.dv_m_s)} at {fmt.moment(burn.epoch)}, for {this.secondary.name}"),
        headline(found),
        *(Text(remark, "warning") for remark in cautions(found)),
        Text(),
        unwrapped(columns(rows, "lll", gap=3)),
        *_screening(found),
    ]
    if found.both:
        parts += [Text(), Text("Formation", "heading"), formation_pane(found.both, this.primary.name)]
    return Group(*parts, Text(), facts(_assumptions(found)))


def headline(found: Verification) -> Text:
    goal = say.goal_text(found.planner.goal)
    missed = not (found.full_force.meets_goal or found.is_near_goal)
    verb = "meets" if found.full_force.meets_goal else "is at the edge of"
    if missed:
        verb = "misses"
    said = [f"With the full force model it {verb} its goal, {goal}."]
    if missed and found.planned.meets_goal and found.full_force.level is Level.GREEN:
        said.append("It is still green; for margin, plan a burn for a stricter goal.")
    if risks := found.risks:
        worst = risks[0].after
        more = f", and {len(risks) - 1} more" if risks[1:] else ""
        said.append(f"It leads to {worst.secondary.name} at {worst.tca:%m-%d %H:%M}Z ({worst.level.word}){more}.")
    elif found.screening:
        said.append("Screening finds nothing new or worse" + (" that is above green." if found.changed else "."))
    else:
        said.append(NOT_SCREENED)
    if found.catalogue_is_stale:
        said.append("The catalogue is stale, so screening says little: get a new one.")
    if found.partner_in_doubt:
        said.append(f"The partner may be at risk: see {'Formation' if found.both else 'below'}.")
    return Text.assemble((found.finding.upper(), _ROLES.get(found.finding, "amber_badge")), " ", " ".join(said))


def cautions(found: Verification) -> Iterator[str]:
    yield from say.cautions(found.full_force)
    if left := [
        approach.after for approach in found.approaches if approach not in found.changed and approach.after.level
    ]:
        worst = left[0]
        more = f" So are {len(left) - 1} more." if left[1:] else ""
        yield f"With or without the burn, {worst.secondary.name} ({worst.tca:%m-%d %H:%M}Z) is not green.{more}"
    yield from (f"Screening: {remark}." for remark in found.warnings)


def _screening(found: Verification) -> Iterator[Text]:
    screened = found.screening
    if screened is None:
        return
    changed = found.changed
    same = len(found.approaches) - len(found.changed)
    known = f"; {found.with_messages} left to their own messages" if found.with_messages else ""
    yield Text()
    yield Text.assemble(
        ("Screened", "heading"),
        f" against {fmt.count(screened.objects, 'object')}, within ",
        f"{screened.distance_m / 1e3:g} km, until {screened.end:%m-%d %H:%M}Z: ",
        f"{len(changed)} new or worse, and {fmt.count(same, 'other')}",
        f"{known}.",
    )
    for approach, kind in found.companions:
        unjudged = kind is Companion.FORMATION and found.both is None
        advice = ", and list both under [formations] in ccconsole.toml" if unjudged else ""
        yield Text(clean(f"{companion_note(approach, kind)}{advice}."), "warning" if unjudged else "muted")
    listed = changed + [approach for approach in found.approaches if approach not in changed and approach.after.level]
    if listed:
        head: list[Text | str] = ["", "Level", "Object", "TCA UTC", "Miss m", "Was", "Max Pc"]
        yield unwrapped(columns([head, *map(_approach, listed[:_MOST_APPROACHES])], "llllrrr", gap=1))
        if more := len(listed[_MOST_APPROACHES:]):
            yield Text(f"({more} more, none more severe)", "muted")
        yield Text("Element sets can be kilometres off, so these use assumed covariances.", "muted")


def _approach(approach: ComparedApproach) -> list[Text | str]:
    after = approach.after
    return [
        str(approach.change),
        fmt.badge(after.level),
        f"{after.secondary.name[:18]} ({after.secondary.id})",
        f"{after.tca:%m-%d %H:%M}",
        fmt.metres(after.miss_m),
        fmt.metres(approach.before.miss_m if approach.before else None),
        fmt.pc(after.pc_max),
    ]


def _assumptions(found: Verification) -> Iterator[tuple[str, str]]:
    burn = found.full_force
    this = found.planner.analysis.assessment
    finite = f"a finite burn: {engine_use(burn.length_s, burn.propellant_kg)}"
    if burn.burn.air:
        finite = f"{say.seconds(burn.burn.thrust_s)} in {burn.burn.attitude}, with the local density"
    finite += f", in {len(burn.burn.spans_s)} firings" if len(burn.burn.spans_s) > 1 else ""
    yield "Modelled as", finite if burn.length_s else "an impulse; set mass_kg and thrust_n for a finite burn"
    yield "Forces", f"{found.forces}; the integration errs by {found.closure_m:.2g} m"
    contained = "; it already contains the burn, which is not added again" if found.contained else ""
    yield "Message", f"{this.source}, {fmt.moment(this.created)}{contained}"
    for note in found.orbit_notes:
        yield "Orbits", note
    for note in say.remarks(found.planner):
        yield "Note", note
