"""The Summary: the verdict, then the numbers behind it."""

from collections.abc import Iterator
from datetime import datetime

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from ccconsole.formats.tables.records import SATCAT
from ccconsole.formats.values import iso
from ccconsole.views import formatting as fmt
from ccconsole.views.assessment import consequence_text, correlation_text
from ccconsole.views.layout import facts
from ccconsole.views.panes.verdict import Recommender, recommend, verdict
from ccconsole.views.schedule import burn_facts
from ccconsole.views.totals import bounds_text
from ccconsole.workspace.case import Case

_SIDE_BY_SIDE_FROM = 110


def summary_pane(case: Case, now: datetime, width: int, recommender: Recommender = recommend) -> RenderableType:
    numbers = facts(number_facts(case))
    objects = facts(object_facts(case))
    body: RenderableType = Group(numbers, Text(), objects)
    if width >= _SIDE_BY_SIDE_FROM:
        body = Table.grid(padding=(0, 3))
        body.add_column(width=min(width // 2, 80))
        body.add_row(numbers, objects)
    closing = facts([*burn_facts(case.event, case.update), *provenance_facts(case)])
    return Group(*verdict(case, now, recommender), Text(), body, Text(), closing)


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
    yield ["Orbit from", *("ephemeris" if space_object.ephemeris_name else "tracking" for space_object in objects)]
    for axis, name in enumerate("RTN"):
        sigmas = (f"{fmt.metres(party.sigmas_m[axis])} m" if party.sigmas_m else fmt.NOTHING for party in parties)
        yield [f"Sigma {name}", *sigmas]
    if any(space_object.operator for space_object in objects):
        yield ["Operator", *(space_object.operator or fmt.NOTHING for space_object in objects)]


def provenance_facts(case: Case) -> Iterator[tuple[str, str]]:
    this = case.assessment
    event = case.event
    if event.id:
        sources = f" from {len(event.sources)} sources" if len(event.sources) > 1 else ""
        yield "Event", f"{event.id}, {fmt.count(len(event.updates), 'message')}{sources}"
    yield "Message", f"{this.message_id or 'no id'}, from {this.source} at {fmt.moment(this.created)}"
