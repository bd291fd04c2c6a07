"""The B-plane pane."""

from rich.console import RenderableType
from rich.text import Text

from ccconsole.assessment.records import BPlane
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import unwrapped, wrap
from ccconsole.views.plots.bplane import BPlaneView, bplane
from ccconsole.views.plots.render.text import draw
from ccconsole.workspace.case import Case


def earlier_planes(case: Case) -> list[BPlane]:
    """The B-planes of the event's messages that were created before the case's own."""
    assessments = (update.assessment for update in case.event.updates)
    return [earlier.plane for earlier in assessments if earlier.plane and earlier.created < case.assessment.created]


def bplane_pane(case: Case, view: BPlaneView, width: int, height: int) -> RenderableType:
    this = case.assessment
    if this.plane is None:
        return Text(f"There is no B-plane to draw. {case.analysis.obstacle}.")
    sigmas = this.plane.sigmas_to((0.0, 0.0)) if this.pc_2d is not None else None
    parts = [
        f"Miss {fmt.metres(this.miss_m)} m" + ("" if sigmas is None else f", {sigmas:.3g} sigma out"),
        "the 2D Pc is not valid here, so this picture misleads" if case.analysis.straight_line_fails else "",
        "no covariance" if this.plane.covariance_m2 is None else "",
        "equal scales" if view.equal_scales else "each axis has its own scale",
        f"zoom {view.zoom:g}x on the {'secondary' if view.on_secondary else 'primary'}" if view.zoom != 1 else "",
    ]
    caption = wrap(Text("; ".join(filter(None, parts)) + "."), width)
    figure = bplane(this, this.plane, earlier_planes(case), case.analysis.thresholds, view)
    return unwrapped([*caption, *draw(figure, width, height - len(caption))])
