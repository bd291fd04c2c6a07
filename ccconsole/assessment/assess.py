"""From messages to assessments. The mathematics runs on arrays, and one message is a batch of one.

A message's result does not depend on the other messages of its batch, to the last bit: Pc breaks ties between messages.
"""

import logging
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ccconsole.assessment import flags, level, listed, margin, quality, realism
from ccconsole.assessment.estimate import PcSettings
from ccconsole.assessment.flags import Check, FlagCode
from ccconsole.assessment.geometry import Geometries, Geometry, geometries, measure
from ccconsole.assessment.identity import tracking_key
from ccconsole.assessment.method_checks import method_checks
from ccconsole.assessment.radius import hard_body_radius
from ccconsole.assessment.records import AssessedObject, Assessment, BPlane, Choices, Method, Radius
from ccconsole.assessment.reported import NOT_COMPARED, compare
from ccconsole.assessment.risk import LevelRule, MessageRisk, RiskRules, assess_risk, in_batches, message_risks
from ccconsole.assessment.source import Source, source_checks, source_of
from ccconsole.assessment.tracking import tracking_checks
from ccconsole.astro.arrays import Array
from ccconsole.astro.covariance import Condition
from ccconsole.config.policy import Level, Policy, Thresholds
from ccconsole.formats.cdm.message import Message, SpaceObject
from ccconsole.formats.tables.records import TableFacts
from ccconsole.formats.values import Vector
from ccconsole.probability.encounter import Body, Encounter
from ccconsole.probability.maximum import alfano_maximum
from ccconsole.probability.pc_2d import implied_radius_m
from ccconsole.probability.pc_3d.equinoctial import usable_velocity_terms
from ccconsole.probability.window import flattened

ASPECT_RATIOS = (1.0, 10.0, 100.0)

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Analysis:
    """An assessment with the checks and the encounter behind it, for the panes and for planning."""

    message: Message  # with the primary first
    assessment: Assessment
    checks: tuple[Check, ...]
    thresholds: Thresholds
    encounter: Encounter | None = None  # None where the states are missing or cannot be trusted
    terms: RiskRules | None = None
    obstacle: str | None = None  # why there is no encounter
    conditions: tuple[Condition, Condition] | None = None  # of the encounter's covariances

    @property
    def straight_line_fails(self) -> bool:
        return any(check.raised for check in self.checks if check.code is FlagCode.CURVILINEAR)

    def maxima_without_covariance(self) -> dict[float, float]:
        """Alfano's maximum Pc for each aspect ratio; empty unless both covariances are lacking."""
        if self.encounter is None or self.terms is None or self.terms.covariances:
            return {}
        maxima = alfano_maximum(self.encounter.miss_m, self.terms.hbr_m, np.array(ASPECT_RATIOS))
        return dict(zip(ASPECT_RATIOS, maxima.tolist(), strict=True))


class _Pending(NamedTuple):
    """A message with usable states, before its Pc is known."""

    place: int  # among the messages
    row: int  # among the encounters
    message: Message  # with the primary first
    geometry: Geometry
    hbr: Radius
    header_checks: list[Check]
    source: Source
    facts: TableFacts
    shared_rtn: Array | None
    scale_factors: tuple[float, float] | None


class _Group(NamedTuple):
    """What must be equal for messages to go through `assess_risk` together."""

    thresholds: Thresholds
    covariances: int
    assumed: bool
    velocity_known: bool
    from_element_sets: bool
    correlated: bool
    scaled: bool

    def rules(self, members: list[_Pending], policy: Policy, choices: Choices) -> RiskRules:
        """For the batch of its members."""
        radii_m = np.array([member.hbr.metres for member in members])
        return RiskRules(
            PcSettings(radii_m, choices.method, self.velocity_known, choices.span_s),
            self.thresholds,
            policy.limits,
            self.covariances,
            self.assumed,
            from_element_sets=self.from_element_sets,
            shared_rtn=np.array([member.shared_rtn for member in members]) if self.correlated else None,
            scale_factors=np.array([member.scale_factors for member in members]) if self.scaled else None,
        )


def analyse(message: Message, policy: Policy, choices: Choices | None = None) -> Analysis:
    """One message."""
    return analyse_all([message], policy, choices or Choices())[0]


def assess_all(
    messages: Sequence[Message], policy: Policy, choices: Choices | None = None
) -> list[Assessment | Exception]:
    """Many messages, in their order. One that raises an error gives that error, and the others are still assessed."""
    if not messages:
        return []
    try:
        return [analysis.assessment for analysis in analyse_all(messages, policy, choices or Choices())]
    except Exception as error:
        if len(messages) == 1:
            _log.exception("message %r could not be assessed", messages[0].message_id)
            return [error]
        batch_error = error
    middle = len(messages) // 2
    outcomes = assess_all(messages[:middle], policy, choices) + assess_all(messages[middle:], policy, choices)
    if not any(isinstance(outcome, Exception) for outcome in outcomes):
        _log.error("a batch of messages failed, though none of them fails alone", exc_info=batch_error)
    return outcomes


def analyse_all(stated: Sequence[Message], policy: Policy, choices: Choices) -> list[Analysis]:
    """Many messages, in their order. An error in any of them is raised."""
    messages = [_primary_first(message, policy, choices) for message in stated]
    facts = [_table_facts(message, policy) for message in messages]
    messages = list(map(listed.with_listed_types, messages, facts))
    batch = geometries(messages, choices.sigmas_m)
    shared_errors = realism.shared_errors(messages, batch, choices.sigmas_m)
    analyses: dict[int, Analysis] = {}
    for place, fault in batch.unusable.items():
        checks = [Check(fault.code, "", str(fault), "", True)]
        analyses[place] = _by_header(messages[place], stated[place], checks, checks[0], facts[place], policy, choices)

    velocity_known = usable_velocity_terms(batch.encounter.primary) & usable_velocity_terms(batch.encounter.secondary)
    groups: dict[_Group, list[_Pending]] = defaultdict(list)
    for row, (place, geometry) in enumerate(zip(batch.places, measure(batch), strict=True)):
        message = messages[place]
        checks = quality.header_checks(message, geometry)
        obstacles = [check for check in checks if check.code is FlagCode.HEADER_CONTRADICTS]
        if obstacles:
            analyses[place] = _by_header(message, stated[place], checks, obstacles[0], facts[place], policy, choices)
            continue
        first, second = message.objects
        assumed = first.default_covariance or second.default_covariance
        thresholds = policy.thresholds_for(first.id, second.id)
        hbr = hard_body_radius(message, policy, choices.hbr_m, geometry.aspect_angles_rad, facts[place])
        source = source_of(message)
        factors = realism.scale_factors(message)
        shared = shared_errors.get(row)
        if isinstance(shared, Check):
            checks.append(shared)
            shared = None
        group = _Group(
            thresholds,
            geometry.covariances,
            assumed,
            bool(velocity_known[row]),
            from_element_sets=assumed and source.is_screening,
            correlated=shared is not None,
            scaled=factors is not None,
        )
        groups[group].append(
            _Pending(place, row, message, geometry, hbr, checks, source, facts[place], shared, factors)
        )

    for group, members in groups.items():
        encounter = batch.encounter
        if len(members) < len(batch.places):  # otherwise its B-plane, already computed, is used again
            encounter = encounter.rows([member.row for member in members])
        rules = group.rules(members, policy, choices)
        risks = message_risks(rules, assess_risk(encounter, rules))
        for member, risk, own_rules in zip(members, risks, rules.by_message(), strict=True):
            analyses[member.place] = _by_states(member, batch.encounter.rows(member.row), risk, own_rules, policy)
    for place, analysis in analyses.items():
        if analysis.assessment.source.is_short_form:
            analyses[place] = _by_short_form(analysis.assessment, stated[place], facts[place], policy, choices)
    return [analyses[place] for place in range(len(messages))]


def _table_facts(message: Message, policy: Policy) -> TableFacts:
    first, second = message.objects
    return policy.tables.facts(first.id, second.id, message.created, message.tca)


def _primary_first(message: Message, policy: Policy, choices: Choices) -> Message:
    first, second = message.objects
    primary_id = choices.primary_id or policy.primary_of(first.id, second.id)
    return message.swapped() if primary_id == second.id else message


def _by_header(
    message: Message,
    stated: Message,
    checks: list[Check],
    obstacle: Check,
    facts: TableFacts,
    policy: Policy,
    choices: Choices,
) -> Analysis:
    """A message whose states are missing or cannot be trusted. `stated` has the objects in their original order."""
    first, second = message.objects
    thresholds = policy.thresholds_for(first.id, second.id)
    summary = first.state is None and second.state is None
    header_level, rule = level.header_level(stated, thresholds, policy.limits)
    raised = header_level > Level.UNKNOWN
    pc = (message.pc_reported or None) if summary else None
    source = source_of(message)
    hbr = hard_body_radius(message, policy, choices.hbr_m, facts=facts)
    checks = [*checks, *_message_checks(message, source, hbr, facts, policy)]
    checks.append(quality.reported_check(message, NOT_COMPARED, policy.limits))
    assessment = Assessment(
        message_id=message.message_id,
        source=source,
        created=message.created,
        tca=message.tca,
        primary=_assessed(first, level.stated_sigmas_m(first) if summary else None, policy),
        secondary=_assessed(second, level.stated_sigmas_m(second) if summary else None, policy),
        hbr=hbr,
        tracking_key=tracking_key(message),
        level=max(header_level, Level.UNKNOWN),
        raised_by=level.REASONS[rule] if raised else None,
        firm=raised,
        miss_m=message.miss_m,
        rtn_m=message.rtn_m if summary else None,
        speed_m_s=message.speed_m_s,
        pc=pc,
        pc_method=Method.REPORTED if pc else None,
        pc_reported=message.pc_reported,
        flags=flags.raised(checks),
        consequence=listed.consequence(message, message.speed_m_s, policy, facts),
        table_facts=facts,
    )
    if level.reported_pc_counts(assessment, thresholds):
        assessment = level.with_reported_pc(assessment, thresholds)
    assessment = replace(assessment, flags=assessment.weighed(assessment.flags))
    return Analysis(message, assessment, tuple(checks), thresholds, obstacle=obstacle.flag.text)


def _by_short_form(
    with_states: Assessment, stated: Message, facts: TableFacts, policy: Policy, choices: Choices
) -> Analysis:
    """The notice as it came, with the Pc that its borrowed states give. They are too rough for anything else."""
    first, second = stated.objects
    notice = replace(stated, message_id=None, objects=(replace(first, state=None), replace(second, state=None)))
    obstacle = Check(FlagCode.NO_STATES, "", "the catalogue gives a short notice only its velocities", "", True)
    message = listed.with_listed_types(_primary_first(notice, policy, choices), facts)
    plain = _by_header(message, notice, [], obstacle, facts, policy, choices)
    worse = max(with_states, plain.assessment, key=lambda assessment: assessment.level)
    assessment = replace(
        plain.assessment,
        level=worse.level,
        raised_by=worse.raised_by if worse.level > Level.UNKNOWN else "a short notice is never green",
        firm=worse.level > Level.UNKNOWN,
        speed_m_s=with_states.speed_m_s,
        approach_angle_deg=with_states.approach_angle_deg,
        pc=with_states.pc,
        pc_method=with_states.pc_method,
        pc_max=with_states.pc_max,
        pc_counted=with_states.pc_counted,
        diluted=with_states.diluted,
    )
    return replace(plain, assessment=assessment)


def _by_states(member: _Pending, encounter: Encounter, risk: MessageRisk, rules: RiskRules, policy: Policy) -> Analysis:
    message = member.message
    geometry = member.geometry
    source = member.source
    if rules.counts_correlated:
        geometry = geometry._replace(mahalanobis_squared=float(risk.principal.mahalanobis_squared))
    comparison = compare(message, risk, member.hbr, policy.limits.reported_ratio)
    checks = (
        *member.header_checks,
        *quality.state_checks(message, geometry, policy.limits),
        *method_checks(risk, rules.recipe),
        *_message_checks(message, source, member.hbr, member.facts, policy),
        quality.reported_check(message, comparison, policy.limits),
    )
    first, second = message.objects
    first_usable, second_usable = (condition.usable for condition in geometry.conditions)
    assessment = Assessment(
        message_id=message.message_id,
        source=source,
        created=message.created,
        tca=message.tca,
        primary=_assessed(
            first, _vector(geometry.primary_sigmas_m) if first_usable else None, policy, encounter.primary
        ),
        secondary=_assessed(
            second, _vector(geometry.secondary_sigmas_m) if second_usable else None, policy, encounter.secondary
        ),
        hbr=member.hbr,
        tracking_key=tracking_key(message),
        pc_reported=message.pc_reported,
        reported_remark=comparison.remark,
        reported_explained=comparison.explained,
        implied_hbr_m=comparison.implied_hbr_m,
        flags=flags.raised(checks),
        consequence=listed.consequence(message, geometry.speed_m_s, policy, member.facts),
        table_facts=member.facts,
        **_encounter_results(geometry, risk),
    )
    # Burns are judged by `rules`, so what raises the message's level here must go into them too.
    if level.reported_pc_counts(assessment, rules.thresholds):
        assessment = level.with_reported_pc(assessment, rules.thresholds)
        reported = message.pc_reported or 0.0
        if rules.covariances and reported > (assessment.pc or 0.0):
            rules = replace(rules, implied_hbr_m=implied_radius_m(risk.principal, reported))
    elif reason := level.reason_to_doubt_green(message, assessment, encounter, checks, rules.thresholds):
        assessment = replace(assessment, level=Level.UNKNOWN, raised_by=reason, firm=True)
        rules = replace(rules, contradicted=True)
    assessment = _weighed(assessment, risk, rules)
    return Analysis(message, assessment, checks, rules.thresholds, encounter, rules, conditions=geometry.conditions)


def _weighed(assessment: Assessment, risk: MessageRisk, rules: RiskRules) -> Assessment:
    found = margin.margin_of(assessment, risk.principal, rules.thresholds, rules.limits)
    return replace(
        assessment, margin=found, flags=flags.weighed(assessment.flags, found, assessment.source.is_screening)
    )


def assess_moved(analyses: Sequence[Analysis], moved: Encounter) -> list[Analysis]:
    """Each message with its row of `moved` in place of its own encounter, by the same rules and with its flags."""
    moved = flattened(moved)[0]
    rules = [analysis.terms for analysis in analyses if analysis.terms]
    conditions = [analysis.conditions for analysis in analyses if analysis.conditions]
    assert len(rules) == len(conditions) == len(analyses)
    risks: dict[int, MessageRisk] = {}
    for rows, together in in_batches(rules):
        encounter = moved if len(rows) == len(rules) else moved.rows(rows)
        risks.update(zip(rows, message_risks(together, assess_risk(encounter, together)), strict=True))
    measured = measure(Geometries(list(range(len(rules))), moved, conditions, {}))
    results = []
    for row, (analysis, geometry) in enumerate(zip(analyses, measured, strict=True)):
        assessment = replace(analysis.assessment, **_encounter_results(geometry, risks[row]))
        results.append(
            replace(analysis, assessment=_weighed(assessment, risks[row], rules[row]), encounter=moved.rows(row))
        )
    return results


def _encounter_results(geometry: Geometry, risk: MessageRisk) -> dict[str, Any]:
    """The fields of an Assessment that change when a burn moves one of its objects."""
    pc = known(risk.pc)
    pc_2d = known(risk.pc_2d)
    has_full_pc = geometry.covariances == 2 and pc is not None
    return {
        "level": risk.level,
        "raised_by": level.REASONS[risk.rule],
        "firm": has_full_pc or risk.rule not in (LevelRule.PC, LevelRule.UNTRUSTED),
        "miss_m": geometry.miss_m,
        "rtn_m": _vector(geometry.rtn_m),
        "speed_m_s": geometry.speed_m_s,
        "approach_angle_deg": math.degrees(geometry.approach_angle_rad),
        "plane": _plane(geometry),
        "pc": pc,
        "pc_method": risk.method,
        "pc_interval": (risk.low, risk.high) if risk.method is Method.MONTE_CARLO else None,
        "pc_2d": pc_2d,
        "pc_max": known(risk.pc_max),
        "pc_counted": known(risk.counted),
        "correlation": risk.correlation,
        "diluted": None if pc_2d is None else risk.diluted,
    }


def _message_checks(
    message: Message, source: Source, hbr: Radius, facts: TableFacts, policy: Policy
) -> Iterator[Check]:
    """The checks that need no states."""
    yield from tracking_checks(message, policy.limits)
    yield from quality.metadata_checks(message, hbr)
    yield from source_checks(message, source)
    yield from realism.realism_checks(message)
    yield from listed.storm_checks(message, facts)


def _assessed(item: SpaceObject, sigmas_m: Vector | None, policy: Policy, body: Body | None = None) -> AssessedObject:
    last = item.tracking.last_observation
    return AssessedObject(
        item.id,
        policy.known(item.id).name or item.name,
        sigmas_m,
        item.kind,
        item.ephemeris_name,
        observed=(item.tracking.last_observation_start or last, last) if last else None,
        state=(*body.r_m.tolist(), *body.v_m_s.tolist()) if body else None,
    )


def _plane(geometry: Geometry) -> BPlane:
    x_m, y_m = geometry.plane_miss_m
    (xx, xy), (_, yy) = geometry.plane_covariance_m2
    shift_x_m, shift_y_m = geometry.along_track_sigma_m
    return BPlane((x_m, y_m), (xx, xy, yy) if geometry.covariances else None, (shift_x_m, shift_y_m))


def _vector(numbers: list[float]) -> Vector:
    radial, along, across = numbers
    return radial, along, across


def known(value: Array | float) -> float | None:
    """A probability as a plain number; None for NaN."""
    return None if math.isnan(value) else float(value)
