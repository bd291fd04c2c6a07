"""The terms on which an event is judged: its radius, its primary, and what-ifs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ccconsole.assessment.records import Assessment
from ccconsole.config import quantities
from ccconsole.errors import UsageError
from ccconsole.events.event import Event
from ccconsole.tui.actions import action
from ccconsole.tui.requests import Form, FormField
from ccconsole.tui.tools.tool import Tool
from ccconsole.workspace import decisions
from ccconsole.workspace.notices import sigmas_m


class TermsTool(Tool):
    @action("w", "What if a radius or a sigma were different", asks=True, when=Tool.has_event)
    def what_if(self) -> None:
        case = self.study.case
        event = self.study.event
        if case.analysis.encounter is None:
            raise UsageError(f"There is nothing to vary. {case.analysis.obstacle}.")
        shown = _written(case.assessment)
        before = self.study.what_if or event.choices

        def suppose(*written: str) -> None:
            """What is left as it was shown stays exactly as it is."""
            radii = written[:2]
            sigmas = zip(written[2:], shown[2:], before.sigmas_m, strict=True)
            hbr_m = before.hbr_m if radii == shown[:2] else sum(map(quantities.radius_m, radii))
            first, second = (old if new == was else sigmas_m(new) for new, was, old in sigmas)
            if self.study.event_id == event.id:
                self.study.suppose(replace(before, hbr_m=hbr_m, sigmas_m=(first, second)))

        halves = "" if case.assessment.hbr.parts_m else "half of the pair's HBR"
        fields = [
            FormField("Primary's radius", shown[0], partial(_checked, quantities.radius_m), halves),
            FormField("Secondary's radius", shown[1], partial(_checked, quantities.radius_m), halves),
            FormField("Primary's sigmas", shown[2], partial(_checked, sigmas_m), "R, T, N in m"),
            FormField("Secondary's sigmas", shown[3], partial(_checked, sigmas_m), "R, T, N in m"),
        ]
        intro = "Every pane follows, until Esc. Nothing is stored; H keeps the radius."
        self.study.send(Form("What if", fields, suppose, intro))

    @action("H", "Set this event's hard-body radius (HBR), and keep it", asks=True, when=Tool.has_event)
    def radius(self) -> None:
        event = self.study.event
        hbr = event.assessment.hbr
        metres = (self.study.what_if or event.choices).hbr_m
        field = FormField(
            "HBR", f"{metres:.6g} m" if metres else "", _radius_m, "for the pair; empty goes by the rules"
        )
        self.study.send(
            Form("Hard-body radius", [field], partial(self._keep, event), f"Now {hbr.metres:.3g} m: {hbr.source}")
        )

    def _keep(self, event: Event, hbr_m: float | None) -> None:
        after = decisions.set_radius(self.workspace, event, hbr_m).assessment
        self.study.suppose(None)
        self.study.recorded(f"Recorded: the HBR is {after.hbr.metres:.3g} m, and the event is {after.level.word}.")

    @action("S", "Swap the primary, so that the other satellite is the one to burn", when=Tool.has_event)
    def swap(self) -> None:
        primary = decisions.swap_primary(self.workspace, self.study.event).assessment.primary
        self.study.suppose(None)
        self.study.recorded(f"Recorded: the primary is now {primary.name}. S swaps back.")


def _written(this: Assessment) -> tuple[str, ...]:
    radii = [f"{part:.4g} m" for part in this.hbr.parts_m or [this.hbr.metres / 2] * 2]
    sigmas = [", ".join(f"{sigma:.5g}" for sigma in each.sigmas_m or ()) for each in (this.primary, this.secondary)]
    return (*radii, *sigmas)


def _checked(parse: Callable[[str], object], text: str) -> str:
    parse(text)
    return text


def _radius_m(text: str) -> float | None:
    return quantities.radius_m(text) if text.strip() else None
