"""The Summary: the verdict, the numbers behind it, and the next step."""

from collections.abc import Iterator, Sequence
from datetime import datetime

import numpy as np
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from ccconsole.assessment.records import AssessedObject
from ccconsole.astro.frames import inclination_deg
from ccconsole.astro.two_body import EARTH_RADIUS_M, apsides_m, orbit_fault, period_s
from ccconsole.formats.tables.records import SATCAT
from ccconsole.formats.values import iso
from ccconsole.views import formatting as fmt
from ccconsole.views.assessment import consequence_text, correlation_text
from ccconsole.views.layout import columns, facts, unwrapped, wrap
from ccconsole.views.next_step import next_step_with_command
from ccconsole.views.panes.summary_plots import summary_plots
from ccconsole.views.panes.verdict import Recommender, verdict
from ccconsole.views.schedule import burn_facts
from ccconsole.views.totals import bounds_text
from ccconsole.workspace.case import Case

_SIDE_BY_SIDE_FROM = 110
_NUMBERS_WIDTH = (54, 80)  # beside the plots: the least and the most
_PLOT_HEIGHT = (8, 18)  # the least and the most
_GAP = 2


def summary_pane(case: Case, now: datetime, width: int) -> RenderableType:
    """As `ccconsole show` prints it. The plots have panes of their own there."""
    body = Group(facts(number_facts(case)), Text(), facts(object_facts(case)), Text(), _closing_facts(case))
    ending = [Text(), next_step_with_command(case, now)] if case.event.id and case.is_governing else []
    return Group(*verdict(case, now), Text(), body, *ending)


def summary_with_plots(case: Case, now: datetime, recommender: Recommender, width: int, height: int) -> RenderableType:
    """What matters least comes last, since the page may be higher than the pane."""
    opening = [line for paragraph in verdict(case, now, recommender) for line in wrap(paragraph, width)]
    objects, *more_objects = _object_tables(list(object_facts(case))[1:], width)
    numbers = facts(number_facts(case))
    room = height - len(opening) - len(objects) - 2
    if width >= _SIDE_BY_SIDE_FROM:
        numbers_width = _within(width * 2 // 5, _NUMBERS_WIDTH)
        plots = summary_plots(case, width - numbers_width - _GAP, _within(room, _PLOT_HEIGHT))
        beside = Table.grid()
        beside.add_column(width=numbers_width if plots else None)
        beside.add_column(width=_GAP)
        beside.add_row(numbers, "", unwrapped(plots))
        body: list[RenderableType] = [unwrapped(objects), Text(), beside]
    else:
        body = [
            numbers,
            Text(),
            unwrapped(objects),
            Text(),
            unwrapped(summary_plots(case, width, _within(height * 2 // 3, _PLOT_HEIGHT))),
        ]
    rest = [line for table in more_objects for line in (Text(), *table)]
    return Group(unwrapped([*opening, Text()]), *body, unwrapped([*rest, Text()]), _closing_facts(case))


def _within(value: int, limits: tuple[int, int]) -> int:
    return min(max(value, limits[0]), limits[1])


def _closing_facts(case: Case) -> RenderableType:
    return facts([*burn_facts(case.event, case.update), *provenance_facts(case)])


def _object_tables(object_rows: Sequence[Sequence[Text | str]], width: int) -> list[list[Text]]:
    """The facts turned on their side, with a line for each object. What does not fit goes on in another table."""
    names, *others = object_rows
    widths = [max(Text.assemble(cell).cell_len for cell in fact) + _GAP for fact in object_rows]
    groups = [[names]]
    used = widths[0]
    for fact, needed in zip(others, widths[1:], strict=True):
        if used + needed > width + _GAP and len(groups[-1]) > 1:
            groups.append([names])
            used = widths[0]
        groups[-1].append(fact)
        used += needed
    return [columns(list(zip(*group, strict=True)), "l" * len(group), _GAP) for group in groups]


def number_facts(case: Case) -> Iterator[tuple[str, str]]:
    this = case.assessment
    yield "TCA", iso(this.tca).replace("T", " ")
    if this.miss_m is not None:
        yield "Miss", f"{fmt.metres(this.miss_m)} m" + (f"  ({fmt.rtn(this.rtn_m)})" if this.rtn_m else "")
    if this.speed_m_s is not None:
        angle = "" if this.approach_angle_deg is None else f", approach angle {this.approach_angle_deg:.1f} deg"
        yield "Speed", fmt.speed(this.speed_m_s) + angle
    if this.pc_method:
        yield "Pc", f"{fmt.pc(this.pc, this.pc_method)}, {fmt.method(this)}"
    if this.correlation:
        yield "Correlated Pc", correlation_text(this.correlation, case.analysis.thresholds.count_correlated_pc)
    if case.event.total:
        yield "Total Pc", bounds_text(case.event.total.pc, "upcoming event") + " of this pair"
    if this.pc_max is not None:
        yield "Maximum Pc", fmt.pc(this.pc_max) + (", diluted" if this.diluted else ", not diluted")
    if maxima := case.analysis.maxima_without_covariance():
        yield "Maximum Pc", "; ".join(f"{fmt.pc(pc)} at aspect {ratio:g}:1" for ratio, pc in maxima.items())
    if this.pc_reported is not None:
        remark = f": {this.reported_remark}" if this.reported_remark else ""
        if this is not case.update.received:
            remark = ", for the orbit as received"
        yield "Reported Pc", (fmt.pc(this.pc_reported) if this.pc_reported else "0") + remark
    yield "HBR", f"{this.hbr.metres:.3g} m: {this.hbr.source}"
    if this.consequence:
        yield "Consequence", consequence_text(this.consequence)


def object_facts(case: Case) -> Iterator[list[Text | str]]:
    parties = (case.assessment.primary, case.assessment.secondary)
    objects = case.received.message.objects  # the primary first
    yield ["", Text("Primary", "heading"), Text("Secondary", "heading")]
    yield ["Name", *(party.name for party in parties)]
    yield [
        "Id",
        *(
            space_object.id
            + (f"  {space_object.designator}" if space_object.designator not in (None, "UNKNOWN") else "")
            for space_object in objects
        ),
    ]
    stated = {space_object.id: space_object.kind for space_object in case.message.objects}
    kinds = (
        (party.kind or fmt.NOTHING).lower() + ("" if party.kind == stated[party.id] else f" ({SATCAT})")
        for party in parties
    )
    yield ["Type", *kinds]
    yield [
        "Can burn",
        *({True: "yes", False: "no", None: fmt.NOTHING}[space_object.maneuverable] for space_object in objects),
    ]
    orbits = [_orbit(party, case.assessment.tca) for party in parties]
    if any(orbits):
        for place, name in enumerate(("Perigee", "Apogee", "Inclination", "Period")):
            yield [name, *(orbit[place] if orbit else fmt.NOTHING for orbit in orbits)]
    sigmas = (
        " / ".join(map(fmt.metres, party.sigmas_m)) + " m" if party.sigmas_m else fmt.NOTHING for party in parties
    )
    yield ["Sigma R / T / N", *sigmas]
    otherwise = "element set" if case.assessment.source.is_screening else "tracking"
    yield ["Orbit from", *("ephemeris" if space_object.ephemeris_name else otherwise for space_object in objects)]
    if any(space_object.operator for space_object in objects):
        yield ["Operator", *(space_object.operator or fmt.NOTHING for space_object in objects)]


def _orbit(party: AssessedObject, tca: datetime) -> list[str]:
    """Osculating at TCA, with heights above the equator's radius. Empty without a state in orbit."""
    if party.state is None or orbit_fault(*party.state):
        return []
    r_m, v_m_s = np.reshape(party.state, (2, 3))
    heights = [f"{fmt.metres(float(radius_m - EARTH_RADIUS_M) / 1000)} km" for radius_m in apsides_m(r_m, v_m_s)]
    return [*heights, f"{inclination_deg(r_m, v_m_s, tca):.1f} deg", f"{period_s(r_m, v_m_s) / 60:.1f} min"]


def provenance_facts(case: Case) -> Iterator[tuple[str, str]]:
    this = case.assessment
    event = case.event
    if event.id:
        sources = f" from {len(event.sources)} sources" if len(event.sources) > 1 else ""
        yield "Event", f"{event.id}, {fmt.count(len(event.updates), 'message')}{sources}"
    yield "Message", f"{this.message_id or 'no id'}, from {this.source} at {fmt.moment(this.created)}"
