"""The keys that change how an event is assessed: a what-if, which is not stored, and its HBR and primary, which are."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ccconsole.assessment.records import Assessment
from ccconsole.config import quantities
from ccconsole.errors import UsageError
from ccconsole.events.event import Event
from ccconsole.tui.actions import action
from ccconsole.tui.keys.keymap import ActionGroup
from ccconsole.tui.requests import Form, FormField
from ccconsole.workspace import decisions
from ccconsole.workspace.notices import sigmas_m


class WhatIfKeys(ActionGroup):
    @action("w", "What if a radius or a sigma were different", opens_dialog=True, when=ActionGroup.has_event)
    def what_if(self) -> None:
        case = self.context.case
        event = self.context.event
        if case.analysis.encounter is None:
            raise UsageError(f"There is nothing to vary. {case.analysis.obstacle}.")
        shown = _field_texts(case.assessment)
        before = self.context.what_if or event.choices

        def apply(*typed: str) -> None:
            """A field that was not edited keeps its exact value, not the rounded one that was shown."""
            radii = typed[:2]
            sigmas = zip(typed[2:], shown[2:], before.sigmas_m, strict=True)
            hbr_m = before.hbr_m if radii == shown[:2] else sum(map(quantities.radius_m, radii))
            first, second = (old if new == was else sigmas_m(new) for new, was, old in sigmas)
            if self.context.event_id == event.id:
                self.context.set_what_if(replace(before, hbr_m=hbr_m, sigmas_m=(first, second)))

        halves = "" if case.assessment.hbr.parts_m else "half of the pair's HBR"
        fields = [
            FormField("Primary's radius", shown[0], partial(_checked, quantities.radius_m), halves),
            FormField("Secondary's radius", shown[1], partial(_checked, quantities.radius_m), halves),
            FormField("Primary's sigmas", shown[2], partial(_checked, sigmas_m), "R, T, N in m"),
            FormField("Secondary's sigmas", shown[3], partial(_checked, sigmas_m), "R, T, N in m"),
        ]
        intro = "Every pane follows, until Esc. Nothing is stored; H keeps the radius."
        self.context.send(Form("What if", fields, apply, intro))

    @action("H", "Set this event's hard-body radius (HBR), and keep it", opens_dialog=True, when=ActionGroup.has_event)
    def radius(self) -> None:
        event = self.context.event
        hbr = event.assessment.hbr
        metres = (self.context.what_if or event.choices).hbr_m
        field = FormField(
            "HBR", f"{metres:.6g} m" if metres else "", _radius_m, "for the pair; leave it empty to use the rules"
        )
        self.context.send(
            Form("Hard-body radius", [field], partial(self._set_radius, event), f"Now {hbr.metres:.3g} m: {hbr.source}")
        )

    def _set_radius(self, event: Event, hbr_m: float | None) -> None:
        after = decisions.set_radius(self.workspace, event, hbr_m).assessment
        self.context.set_what_if(None)
        self.context.notify_recorded(
            f"Recorded: the HBR is {after.hbr.metres:.3g} m, and the event is {after.level.word}."
        )

    @action("S", "Swap the primary, so that the other satellite is the one to burn", when=ActionGroup.has_event)
    def swap(self) -> None:
        primary = decisions.swap_primary(self.workspace, self.context.event).assessment.primary
        self.context.set_what_if(None)
        self.context.notify_recorded(f"Recorded: the primary is now {primary.name}. S swaps back.")


def _field_texts(assessment: Assessment) -> tuple[str, ...]:
    radii = [f"{part:.4g} m" for part in assessment.hbr.parts_m or [assessment.hbr.metres / 2] * 2]
    sigmas = [
        ", ".join(f"{sigma:.5g}" for sigma in body.sigmas_m or ())
        for body in (assessment.primary, assessment.secondary)
    ]
    return (*radii, *sigmas)


def _checked(parse: Callable[[str], object], text: str) -> str:
    parse(text)
    return text


def _radius_m(text: str) -> float | None:
    return quantities.radius_m(text) if text.strip() else None
