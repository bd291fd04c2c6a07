"""The flags that only an event's history, its schedule and its pair's other events can raise."""

from collections.abc import Iterator

from ccconsole.assessment import flags
from ccconsole.assessment.flags import Check, Flag, FlagCode
from ccconsole.assessment.records import Assessment
from ccconsole.config.policy import Level, QualityLimits
from ccconsole.events import drift
from ccconsole.events.event import Event
from ccconsole.events.silence import spell_age
from ccconsole.events.update import Update


def event_flags(event: Event) -> tuple[Flag, ...]:
    raised = flags.raised(event_checks(event, event.governing), *event.assessment.flags)
    return event.assessment.weighed(raised)


def update_checks(event: Event, update: Update) -> Iterator[Check]:
    """This message against the one before it."""
    earlier = event.earlier(update)
    previous = earlier[-1].received if earlier else None
    burn_ids = _new_burns(event, update, previous) if previous else []
    return _against_previous(update.received, previous, event.limits, burn_ids)


def _new_burns(event: Event, update: Update, previous: Assessment) -> list[str]:
    """The ids of the burns that this message contains, and that the previous one was too early for."""
    contents = update.on_schedule.contents if update.on_schedule else ()
    contained = {content.burn_id for content in contents if content.is_contained or content.is_real}
    return [
        burn.id
        for burn in event.burns
        if burn.id in contained
        and burn.is_live
        and previous.created <= (burn.recorded if burn.object_id in previous.source.ephemeris_ids else burn.burn.start)
    ]


def event_checks(event: Event, update: Update) -> Iterator[Check]:
    """What the event's other messages, and its pair's other events, say about this one."""
    yield from update_checks(event, update)
    yield from _schedule_checks(event, update)
    yield from _date_checks(event)
    if event.total:
        yield event.total.check
    heard = [source for source in event.sources if event.is_current(source) and _is_heard(event, source)]
    if event.pinned:  # the sources that a pin hides must show here, however old
        hidden = (update.assessment.source.name for update in event.counting_among(event.updates))
        heard = sorted({event.pinned, *heard, *hidden})
    latest = [event.sources[source][-1].assessment for source in heard]
    rated = [assessment for assessment in latest if assessment.level is not Level.UNKNOWN]
    levels = ", ".join(f"{assessment.source} {assessment.level.word}" for assessment in latest)
    if len(latest) > 1:
        yield Check(FlagCode.SOURCES_DISAGREE, "", levels, "", len({assessment.level for assessment in rated}) > 1)
    else:
        yield Check(FlagCode.SOURCES_DISAGREE, "", "one current source", "", None)
    for stale in event.stale:
        value = f"{stale.assessment.level.word}, from {stale.assessment.created:%m-%d %H:%M}"
        yield Check(FlagCode.STALE, stale.assessment.source.name, value, "24 h before the newest message", True)
    if (twins := len(event.updates) - len({update.header_key for update in event.updates})) > 0:
        yield Check(FlagCode.TWIN, "", f"{twins + 1} messages share headers but not their numbers", "", True)


def _is_heard(event: Event, source: str) -> bool:
    newest = event.sources[source][-1]
    return not (newest.redated and event.is_retired(newest, event.updates))


def _date_checks(event: Event) -> Iterator[Check]:
    if event.quiet_s is not None:
        yield Check(FlagCode.QUIET, "", f"the last message is {spell_age(event.quiet_s)} old", "", True)
    for link in event.drifts:
        yield Check(FlagCode.TCA_DRIFT, link.source, drift.describe(link), "", True)
    postdated = [update for update in event.updates if update.redated and not event.is_retired(update, event.updates)]
    for this in (update.assessment for update in postdated[-1:]):
        value = f"a message dated {this.source.postdated:%Y-%m-%d %H:%M}Z arrived at {this.created:%m-%d %H:%M}Z"
        yield Check(FlagCode.POSTDATED, this.source.originator, value, "", True)


def _schedule_checks(event: Event, update: Update) -> Iterator[Check]:
    if update.borrowed_from is not None:
        serial, object_id = update.borrowed_from
        (lender,) = (copy.assessment for copy in event.copies if copy.serial == serial)
        value = f"from the message of {lender.source}, {lender.created:%m-%d %H:%M}"
        yield Check(FlagCode.COVARIANCE_BORROWED, object_id, value, "", True)
    if update.assessment.source.what_if:
        state = "will not be followed, so it does not count" if event.is_dismissed else "is only being considered"
        yield Check(FlagCode.WHAT_IF, "", f"it is for an orbit that {state}", "", True)
    if update.on_schedule and update.on_schedule.corrections:
        burn_ids = ", ".join(correction.burn_id for correction in update.on_schedule.corrections)
        value = f"by {burn_ids}; as received it is {update.received.level.word}"
        yield Check(FlagCode.MOVED, "", value, "", True)
    if update.on_schedule and update.on_schedule.awaiting:
        value = f"the satellite has left its orbit ({', '.join(update.on_schedule.awaiting)})"
        yield Check(FlagCode.AWAITING_CONFIRMATION, "", value, "", True)
    for burn in event.burns:
        if burn.is_short:
            yield Check(FlagCode.BURN_SHORT, burn.id, burn.tracking_text, "", True)


def _against_previous(
    this: Assessment, previous: Assessment | None, limits: QualityLimits, burn_ids: list[str]
) -> Iterator[Check]:
    limit = f"{limits.update_sigmas:g} sigma"
    sigmas = None
    if previous and previous.pc_2d is not None and previous.plane and this.plane:
        sigmas = previous.plane.sigmas_to(this.plane.miss_m)
    if sigmas is None:
        yield Check(FlagCode.INCONSISTENT, "", "no earlier covariance to compare with", limit, None)
    elif burn_ids:
        yield Check(FlagCode.INCONSISTENT, "", f"the miss moved with burn {', '.join(burn_ids)}", limit, None)
    else:
        yield Check(
            FlagCode.INCONSISTENT, "", f"the miss moved {sigmas:.2f} sigma", limit, sigmas > limits.update_sigmas
        )
    if previous is None or this.tracking_key is None:
        yield Check(FlagCode.NO_NEW_TRACKING, "secondary", "nothing to compare", "", None)
    else:
        same = this.tracking_key == previous.tracking_key
        value = "the same observations, OD span and residuals as before" if same else "a new OD"
        yield Check(FlagCode.NO_NEW_TRACKING, "secondary", value, "", same)
