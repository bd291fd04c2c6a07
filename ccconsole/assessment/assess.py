"""One message in, one assessment out."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ccconsole.assessment import flags, quality
from ccconsole.assessment.contradiction import against_green
from ccconsole.assessment.estimate import PcSettings, Progress
from ccconsole.assessment.flags import Check, FlagCode
from ccconsole.assessment.geometry import Geometry, Unusable, geometry
from ccconsole.assessment.header import header_level, stated_sigmas_m
from ccconsole.assessment.identity import tracking_key
from ccconsole.assessment.method_checks import method_checks
from ccconsole.assessment.radius import hard_body_radius
from ccconsole.assessment.records import AssessedObject, Assessment, BPlane, Choices, Method, Radius
from ccconsole.assessment.reported import compare
from ccconsole.assessment.risk import LevelRule, Risk, RiskRules, assess_risk
from ccconsole.assessment.source import source_checks, source_of
from ccconsole.assessment.tracking import tracking_checks
from ccconsole.assessment.whatif import with_sigmas
from ccconsole.astro.arrays import Array
from ccconsole.config.policy import Level, Policy, Thresholds
from ccconsole.formats.cdm.message import Message
from ccconsole.formats.values import Vector
from ccconsole.probability.encounter import Encounter
from ccconsole.probability.maximum import alfano_maximum, pc_max
from ccconsole.probability.pc_2d import implied_radius_m
from ccconsole.probability.pc_3d.equinoctial import has_velocity_covariance

ASPECT_RATIOS = (1.0, 10.0, 100.0)
_REASONS = {
    LevelRule.MAXIMUM: "the covariance is diluted or only assumed, so the maximum Pc counts",
    LevelRule.REPORTED: "our own Pc is missing or rests on a guessed radius, so the reported Pc counts",
    LevelRule.MISS: "the miss distance is under its limit",
    LevelRule.RADIAL: "the radial separation is under its limit",
    LevelRule.BOX: "the miss lies inside the avoidance box",
    LevelRule.UNCHECKED: "the straight line may fail, so the curvilinear Pc on an assumed velocity covariance counts",
    LevelRule.UNTRUSTED: "the straight line may fail, and no other method could check it",
}


@dataclass(frozen=True)
class Analysis:
    """An assessment with its working, for the panes and for planning."""

    message: Message  # with the primary first
    assessment: Assessment
    checks: tuple[Check, ...]
    thresholds: Thresholds
    encounter: Encounter | None = None  # None where the states are missing or cannot be trusted
    terms: RiskRules | None = None
    obstacle: str | None = None  # why there is no encounter

    @property
    def straight_line_fails(self) -> bool:
        return any(check.raised for check in self.checks if check.code == FlagCode.CURVILINEAR)

    def maxima_without_covariance(self) -> dict[float, float]:
        """Alfano's maximum Pc for each aspect ratio; empty unless both covariances are lacking."""
        if self.encounter is None or self.terms is None or self.terms.covariances:
            return {}
        maxima = alfano_maximum(self.encounter.miss_m, self.terms.hbr_m, np.array(ASPECT_RATIOS))
        return dict(zip(ASPECT_RATIOS, maxima.tolist(), strict=True))


class Figures(NamedTuple):
    """What the engine makes of one encounter."""

    velocity_known: bool
    risk: Risk
    pc_max: float | None
    approach_angle_rad: float
    along_track_sigma_m: tuple[float, float]


def primary_first(message: Message, policy: Policy, choices: Choices) -> Message:
    ids = message.objects[0].id, message.objects[1].id
    return message.swapped() if (choices.primary_id or policy.primary_of(*ids)) == ids[1] else message


def encounter_of(message: Message, choices: Choices) -> Geometry:
    found = geometry(message)
    return with_sigmas(found, choices.sigmas_m) if any(choices.sigmas_m) else found


def radius_of(message: Message, policy: Policy, choices: Choices, encounter: Encounter | None) -> Radius:
    by_angle = any(policy.known(each.id).radius_front_m for each in message.objects)
    aspects_rad = encounter.aspect_angles_rad if encounter and by_angle else None
    return hard_body_radius(message, policy, choices.hbr_m, aspects_rad)


def analyse(
    message: Message,
    policy: Policy,
    choices: Choices | None = None,
    progress: Progress | None = None,
    worked_out: tuple[Geometry, Figures] | None = None,
) -> Analysis:
    """`progress` follows, and can stop, a Monte Carlo run. `worked_out` is this message's share of a batch."""
    choices = choices or Choices()
    stated = message
    message = primary_first(message, policy, choices)
    thresholds = policy.thresholds_for(stated.objects[0].id, stated.objects[1].id)
    try:
        found, figures = worked_out or (encounter_of(message, choices), None)
        checks = quality.header_checks(message, found)
        obstacles = [check for check in checks if check.code == FlagCode.HEADER_CONTRADICTS]
    except Unusable as unusable:
        checks = obstacles = [Check(unusable.code, "", str(unusable), "", True)]
    if obstacles:
        assessment = _by_header(message, stated, policy, choices, thresholds)
        analysis = Analysis(message, assessment, (), thresholds, obstacle=obstacles[0].flag.text)
    else:
        analysis = _by_states(message, found, policy, choices, thresholds, progress, figures)
        checks += [*quality.state_checks(message, found, policy.limits), *analysis.checks]
        analysis = _doubted(analysis, checks)
    assessment = _count_reported(analysis.assessment, thresholds)
    checks += [*tracking_checks(message, policy.limits), *quality.conclusion_checks(message, assessment, policy.limits)]
    checks += source_checks(message, assessment.source)
    return replace(analysis, assessment=replace(assessment, flags=flags.raised(checks)), checks=tuple(checks))


def _blank(
    message: Message, policy: Policy, choices: Choices, sigmas_m: list[Vector | None], encounter: Encounter | None
) -> Assessment:
    primary, secondary = (
        AssessedObject(each.id, policy.known(each.id).name or each.name, sigmas, each.kind)
        for each, sigmas in zip(message.objects, sigmas_m, strict=True)
    )
    return Assessment(
        message_id=message.message_id,
        source=source_of(message),
        created=message.created,
        tca=message.tca,
        primary=primary,
        secondary=secondary,
        hbr=radius_of(message, policy, choices, encounter),
        tracking_key=tracking_key(message),
        pc_reported=message.pc_reported,
    )


def _by_header(
    message: Message, stated: Message, policy: Policy, choices: Choices, thresholds: Thresholds
) -> Assessment:
    summary = all(each.state is None for each in message.objects)
    sigmas_m = [stated_sigmas_m(each) if summary else None for each in message.objects]
    level, rule = header_level(stated, thresholds, policy.limits)
    pc = (message.pc_reported or None) if summary else None
    return replace(
        _blank(message, policy, choices, sigmas_m, None),
        level=max(level, Level.UNKNOWN),
        raised_by=_REASONS[rule] if level > Level.UNKNOWN else None,
        firm=level > Level.UNKNOWN,
        miss_m=message.miss_m,
        rtn_m=message.rtn_m if summary else None,
        speed_m_s=message.speed_m_s,
        pc=pc,
        pc_method=Method.REPORTED if pc else None,
    )


def _by_states(
    message: Message,
    found: Geometry,
    policy: Policy,
    choices: Choices,
    thresholds: Thresholds,
    progress: Progress | None,
    figures: Figures | None,
) -> Analysis:
    encounter = found.encounter
    both = found.covariances == 2
    bodies = zip((encounter.primary, encounter.secondary), found.conditions, strict=True)
    sigmas_m = [tuple(body.sigmas_m.tolist()) if condition.usable else None for body, condition in bodies]
    blank = _blank(message, policy, choices, sigmas_m, encounter)
    assumed = any(each.default_covariance for each in message.objects)
    velocity_known = figures.velocity_known if figures else has_velocity_covariances(encounter)
    recipe = PcSettings(blank.hbr.metres, choices.method, velocity_known, choices.span_s)
    terms = RiskRules(recipe, thresholds, policy.limits, found.covariances, assumed)
    figures = figures or _figures(encounter, terms, progress)
    risk = figures.risk
    pc = known(risk.pc)
    rule = LevelRule(int(risk.rule))
    straight = known(risk.estimate.pc_2d) if risk.estimate else None
    sampled = risk.method.item() is Method.MONTE_CARLO
    (xx, xy), (_, yy) = encounter.plane_covariance_m2.tolist()
    assessment = replace(
        blank,
        level=Level(int(risk.level)),
        raised_by=_REASONS.get(rule),
        firm=(both and pc is not None) or rule not in (LevelRule.PC, LevelRule.UNTRUSTED),
        miss_m=float(encounter.miss_m),
        rtn_m=tuple(encounter.rtn_m.tolist()),
        speed_m_s=float(encounter.speed_m_s),
        approach_angle_deg=math.degrees(figures.approach_angle_rad),
        plane=BPlane(
            tuple(encounter.plane_miss_m.tolist()),
            (xx, xy, yy) if found.covariances else None,
            figures.along_track_sigma_m,
        ),
        pc=pc,
        pc_method=risk.method.item(),
        pc_interval=tuple(risk.estimate.interval.tolist()) if sampled and risk.estimate else None,
        pc_2d=straight,
        pc_max=figures.pc_max,
        pc_counted=known(risk.counted),
        diluted=None if straight is None else bool(risk.diluted),
    )
    if straight is not None and pc is not None and message.pc_reported is not None:
        stated = hard_body_radius(message, Policy())
        remark, explained, implied_m = compare(
            message.pc_reported, pc, straight, encounter.principal, blank.hbr, stated, policy.limits.reported_ratio
        )
        assessment = replace(assessment, reported_remark=remark, reported_explained=explained, implied_hbr_m=implied_m)
    terms = _carry_reported(assessment, encounter, terms)
    checks = tuple(method_checks(risk.estimate, recipe)) if risk.estimate else ()
    return Analysis(message, assessment, checks, thresholds, encounter, terms)


def has_velocity_covariances(encounter: Encounter) -> bool:
    return has_velocity_covariance(encounter.primary) and has_velocity_covariance(encounter.secondary)


def _figures(encounter: Encounter, terms: RiskRules, progress: Progress | None) -> Figures:
    risk = assess_risk(encounter, terms, progress=progress)
    maximum = known(risk.pc_max)
    if maximum is None and risk.estimate and known(risk.estimate.pc_2d) is not None:
        maximum = float(pc_max(encounter.principal, terms.hbr_m)[0])
    along_track_m = tuple(encounter.along_track_sigma_m.tolist())
    return Figures(terms.recipe.velocity_known, risk, maximum, float(encounter.approach_angle_rad), along_track_m)


def _doubted(analysis: Analysis, checks: list[Check]) -> Analysis:
    """Then no burn is green either, since it would be judged on the same numbers."""
    assert analysis.encounter and analysis.terms
    this = analysis.assessment
    if _counts_reported(this, analysis.thresholds):
        return analysis
    if (reason := against_green(analysis.message, this, analysis.encounter, checks, analysis.thresholds)) is None:
        return analysis
    this = replace(this, level=Level.UNKNOWN, raised_by=reason, firm=True)
    return replace(analysis, assessment=this, terms=replace(analysis.terms, contradicted=True))


def _counts_reported(assessment: Assessment, thresholds: Thresholds) -> bool:
    """Where our Pc rests on a guessed radius, or cannot be had, a reported Pc at amber or red counts."""
    doubtful = assessment.hbr.guessed or assessment.pc_method in (None, Method.BOUND, Method.REPORTED)
    return doubtful and (assessment.pc_reported or 0.0) >= thresholds.amber


def _count_reported(assessment: Assessment, thresholds: Thresholds) -> Assessment:
    if assessment.pc_reported is None or not _counts_reported(assessment, thresholds):
        return assessment
    level = thresholds.level(assessment.pc_reported)
    assessment = replace(assessment, firm=True, pc_counted=max(assessment.pc_counted or 0.0, assessment.pc_reported))
    return (
        replace(assessment, level=level, raised_by=_REASONS[LevelRule.REPORTED])
        if level > assessment.level
        else assessment
    )


def _carry_reported(assessment: Assessment, encounter: Encounter, terms: RiskRules) -> RiskRules:
    """A reported Pc that counts is carried over to the burns by the radius that it implies."""
    reported = assessment.pc_reported or 0.0
    if terms.covariances and _counts_reported(assessment, terms.thresholds) and reported > (assessment.pc or 0.0):
        return replace(terms, implied_hbr_m=implied_radius_m(encounter.principal, reported))
    return terms


def known(value: Array | float) -> float | None:
    """A probability as a plain number; None for NaN."""
    return None if math.isnan(value) else float(value)
