"""The 3D pane: the encounter, and the secondary's path after the selected burn."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from rich.text import Text

from ccconsole.maneuvers.displacement import MovedEncounter
from ccconsole.maneuvers.review import Contains
from ccconsole.views.plots.encounter_3d import Encounter3D, draw_encounter
from ccconsole.workspace.case import Case

RUN_STEPS = 60  # either side of TCA
FRAME_S = 0.1


def encounter_3d_of(case: Case) -> Encounter3D | None:
    """None without states. A burn that the message already contains is not drawn a second time."""
    if case.analysis.encounter is None:
        return None
    review = case.review
    burned = None
    ours = review and review.order.object_id == case.assessment.primary.id and review.update == case.update
    if ours and review and review.encounters and review.contains is Contains.NO:
        shift_s = (review.encounters.own.tca - case.assessment.tca).total_seconds()
        burned = MovedEncounter(review.encounters.own.encounter, np.array(shift_s))
    return Encounter3D(case.analysis.encounter, burned)


def run_frames(view: Encounter3D, width: int, height: int) -> Iterator[list[Text]]:
    """The frames of an animation, from before TCA to after it."""
    for step in range(-RUN_STEPS, RUN_STEPS + 1):
        yield draw_encounter(replace(view, offset_s=step * view.step_s), width, height)
