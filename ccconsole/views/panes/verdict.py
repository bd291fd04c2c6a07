"""The verdict that opens the Summary and every report: the risk, the flags, the next deadline and the advised burn."""

from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from rich.text import Text

from ccconsole.assessment.flags import FLAGS, Weight
from ccconsole.assessment.records import Assessment, Method
from ccconsole.config.maneuver import SearchRequest
from ccconsole.config.policy import Level
from ccconsole.errors import PlanningError
from ccconsole.events import drift
from ccconsole.events.deadlines import DeadlineStep, burn_deadlines, next_deadline
from ccconsole.events.event import EventStatus
from ccconsole.events.rows import row_of
from ccconsole.events.silence import spell_age
from ccconsole.formats.text import clean
from ccconsole.views import advice
from ccconsole.views import formatting as fmt
from ccconsole.views.panes.formation import partner_line
from ccconsole.views.schedule import schedule_sentences
from ccconsole.views.totals import total_sentence
from ccconsole.workspace.case import Case
from ccconsole.workspace.maneuvers.partners import partner_of
from ccconsole.workspace.maneuvers.selection import recommended

Recommender = Callable[[Case, datetime], "Recommendation | None"]  # None while it is still searching

GET_BETTER_DATA = (
    "It is based on element sets, which are too coarse to plan a burn on. Get better data: ask for a CDM, "
    "for tracking, or for the other operator's ephemeris."
)
_VALID_AT_MOST = timedelta(hours=1)
_VALID_AT_LEAST = timedelta(minutes=1)


class Recommendation(NamedTuple):
    sentences: list[str]
    until: datetime  # when it must be made again, since the command deadline of its burn may have passed


def recommend(case: Case, now: datetime) -> Recommendation:
    try:
        planner = case.planner(now)
    except PlanningError:  # the verdict has already said why there is no Pc
        return Recommendation([], now + _VALID_AT_MOST)
    try:
        found = recommended(case, planner, SearchRequest())
    except PlanningError as error:
        return Recommendation([f"No burn can be planned: {error}."], now + _VALID_AT_MOST)
    last = case.assessment.tca
    if found.best:
        last = found.best.burn.start - timedelta(seconds=planner.spacecraft.command_lead_s)
    valid_for = _VALID_AT_MOST if planner.replay else min(max(last - now, _VALID_AT_LEAST), _VALID_AT_MOST)
    return Recommendation(list(advice.recommendation(found, planner)), now + valid_for)


def verdict(case: Case, now: datetime, recommender: Recommender = recommend) -> list[Text]:
    partner = partner_of(case)
    paragraphs = [
        Text.assemble(fmt.badge(case.assessment.level), " ", " ".join(_how_bad(case, now))),
        partner_line(partner) if partner else Text(),
        Text(" ".join(_how_sure(case))),
    ]
    if case.is_governing:
        paragraphs += [Text(" ".join(_what_is_due(case, now))), _what_clears_it(case, now, recommender)]
    return [paragraph for paragraph in paragraphs if paragraph]


def _how_bad(case: Case, now: datetime) -> Iterator[str]:
    this = case.assessment
    left = fmt.duration((this.tca - now).total_seconds())
    verb = "passes" if this.tca > now else "passed"
    when = f"in {left}" if this.tca > now else f"{left} ago"
    distance = "near" if this.miss_m is None else f"{fmt.metres(this.miss_m)} m from"
    yield f"{this.secondary.name} {verb} {distance} {this.primary.name} {when}."
    yield _probability(case)
    yield from schedule_sentences(case.event, case.update)
    if this.raised_by:
        counted = f" ({fmt.pc(this.pc_counted)})" if this.pc_counted not in (None, this.pc) else ""
        yield f"The level is raised: {this.raised_by}{counted}."
    if case.event.total and case.event.total.is_flagged:
        yield total_sentence(case.event.total)
    if this.implied_hbr_m and this.hbr.guessed and this.implied_hbr_m > this.hbr.metres:
        yield f"The reported Pc implies an HBR of {this.implied_hbr_m:.0f} m; our guess is {this.hbr.metres:.0f} m."


def _probability(case: Case) -> str:
    this = case.assessment
    if this.pc is None:
        why = case.analysis.obstacle or ("Neither object has a covariance" if this.speed_m_s else "Nothing moves")
        return f"There is no usable Pc, so it may be dangerous. {why}."
    if this.pc_method is Method.BOUND:
        return f"One covariance is lacking, so there is only a bound: Pc is at most {fmt.pc(this.pc)}."
    if this.pc_method is Method.REPORTED:
        return f"The message reports Pc {fmt.pc(this.pc)}; it has no states, so we cannot check that."
    odds = f", about 1 in {fmt.metres(float(f'{1 / this.pc:.2g}'))}" if 1e-7 <= this.pc < 0.1 else ""
    return f"Pc is {fmt.pc(this.pc)}{odds}{_trend(case, this)}."


def _trend(case: Case, this: Assessment) -> str:
    earlier = case.event.earlier(case.update)
    before = earlier[-1].assessment.pc if earlier else None
    if before is None or this.pc is None or this is not case.update.received:
        return ""
    if this.pc > 1.2 * before:
        return f", up from {fmt.pc(before)}"
    if before > 1.2 * this.pc:
        return f", down from {fmt.pc(before)}"
    return f", little changed from {fmt.pc(before)}"


def _how_sure(case: Case) -> Iterator[str]:
    codes = list(dict.fromkeys(check.code for check in case.checks if check.raised))
    warnings = [code for code in codes if case.assessment.weight_of(code) is Weight.WARNING]
    titles = [FLAGS[code].title for code in warnings]
    if titles:
        yield f"Take care: {'; '.join(title[0].lower() + title[1:] for title in titles)}. See Quality."
    elif codes:
        yield f"The data raises no warning. Quality has {fmt.count(len(codes), 'note')}."
    else:
        yield "The data raises no flag."
    if case.event.quiet_s is not None:
        yield f"The last message is {spell_age(case.event.quiet_s)} old."
    for link in case.event.drifts:
        yield f"{link.source}: {drift.describe(link)}."
    if case.event.pinned:
        yield f"The source {case.event.pinned} is pinned, so the others do not set the level."


def _what_is_due(case: Case, now: datetime) -> Iterator[str]:
    event = case.event
    tca = case.assessment.tca
    if decision := event.decision:
        note = f' "{clean(decision.note)}"' if decision.note else ""
        yield f"Decided: {decision.value}, by {decision.user} at {fmt.moment(decision.time)}.{note}"
        if case.review and event.reopened_by and event.reopened_by == case.review.warning:
            yield "REOPENED by its burn."  # the next paragraph says why
        elif event.reopened_by:
            yield f"REOPENED: {event.reopened_by}."
    row = row_of(event)
    deadline = next_deadline(row, case.config.timeline, now.timestamp())
    if tca <= now:
        yield "The event is past, so nothing is due."
    elif event.status == EventStatus.NEW and case.assessment.level is Level.GREEN:
        partner = partner_of(case)
        at_risk = partner and partner.level > Level.GREEN
        own = f"{case.assessment.primary.name} alone would need no decision; see Formation in the Maneuver pane."
        if at_risk:
            yield own
        elif event.total and event.total.is_flagged:
            yield "This event alone would need no decision; judge the pair by its total."
        else:
            yield "It needs no decision while it stays green."
    elif deadline:
        if deadline.due_s > now.timestamp():
            yield fmt.due_sentence(deadline, now)
            if deadline.step is DeadlineStep.COMMAND and row.burn_due_s is not None:
                uplink_s = burn_deadlines(case.config.timeline, row.tca_s, row.burn_due_s, now.timestamp()).uplink_s
                yield f"The uplink is due by {datetime.fromtimestamp(uplink_s, UTC):%m-%d %H:%M}Z."
        elif deadline.pressing or deadline.step == DeadlineStep.BURN:
            yield fmt.due_sentence(deadline, now)


def _what_clears_it(case: Case, now: datetime, recommender: Recommender) -> Text:
    if review := case.review:
        has_failed = case.event.warning is not None and not case.event.warning.is_question
        needs_another = has_failed and case.assessment.level >= Level.AMBER and case.assessment.tca > now
        return Text(" ").join(
            [advice.standing(review), *(_recommended(case, now, recommender) if needs_another else ())]
        )
    event = case.event
    is_covered = bool(event.covered_by) and not event.warning
    sentences = [Text("No burn is selected yet.")] if event.status == EventStatus.MITIGATE and not is_covered else []
    if event.warning and event.warning.text != event.reopened_by:
        sentences.append(Text(fmt.sentence(event.warning.text), "red"))
    if case.assessment.level >= Level.AMBER and not is_covered:
        sentences += _recommended(case, now, recommender)
    return Text(" ").join(sentences)


def _recommended(case: Case, now: datetime, recommender: Recommender) -> list[Text]:
    if case.is_from_element_sets:
        return [Text(GET_BETTER_DATA)]
    found = recommender(case, now)
    return [Text(sentence) for sentence in ([advice.SEARCHING] if found is None else found.sentences)]
