"""The 3D pane's keys: the camera, and time."""

from dataclasses import replace

from rich.console import RenderableType
from rich.text import Text

from ccconsole.errors import UsageError
from ccconsole.export.asciicast import asciicast
from ccconsole.files import write_whole
from ccconsole.tui.actions import action
from ccconsole.tui.panes.pane import Pane
from ccconsole.tui.requests import Notice
from ccconsole.views.layout import unwrapped
from ccconsole.views.panes.encounter_3d import FRAME_S, RUN_STEPS, encounter_3d_of, run_frames
from ccconsole.views.plots.encounter_3d import Camera, Encounter3D, draw_encounter
from ccconsole.workspace.case import Case

_TURN_DEG = 15.0
_ZOOM = 2.0
_RECORDING_SIZE = 100, 30  # cells


class Encounter3DPane(Pane):
    is_close_view = False
    camera = Camera()

    def reset(self) -> None:
        self.camera = replace(self.camera, zoom=1.0)
        self._step = 0
        self.redraw_after_s = None

    def _encounter(self) -> Encounter3D:
        case = self.context.case
        encounter = encounter_3d_of(case)
        if encounter is None:
            raise UsageError(f"There is nothing to draw. {case.analysis.obstacle}.")
        encounter = replace(encounter, close=self.is_close_view, camera=self.camera)
        return replace(encounter, offset_s=self._step * encounter.step_s)

    def render(self, case: Case, width: int, height: int) -> RenderableType:
        playing = self.redraw_after_s is not None
        self.redraw_after_s = None
        if playing:
            self._step += 1
        encounter = self._encounter()
        self.redraw_after_s = FRAME_S if playing and self._step < RUN_STEPS else None
        hint = [Text("Select a burn to see its path.", "muted")] if self.is_close_view and not case.event.burn else []
        return unwrapped([*draw_encounter(encounter, width, height - len(hint)), *hint])

    @action("v", "The Earth with both orbits, or the close view", "view")
    def change_view(self) -> None:
        self.is_close_view = not self.is_close_view
        self.reset()

    @action("t", "Play the encounter, or stop", "play")
    def play(self) -> None:
        if self.redraw_after_s is None and self._step in (0, RUN_STEPS):
            self._step = -RUN_STEPS
        self.redraw_after_s = FRAME_S if self.redraw_after_s is None else None

    @action(")", "A step later", "later")
    def later(self) -> None:
        self._step = min(self._step + 1, RUN_STEPS)
        self.redraw_after_s = None

    @action("(", "A step earlier")
    def earlier(self) -> None:
        self._step = max(self._step - 1, -RUN_STEPS)
        self.redraw_after_s = None

    @action("left h", "Turn the camera to the left", "turn")
    def left(self) -> None:
        self.camera = self.camera.moved(azimuth_deg=-_TURN_DEG)

    @action("right l", "Turn the camera to the right")
    def right(self) -> None:
        self.camera = self.camera.moved(azimuth_deg=_TURN_DEG)

    @action("up k", "Raise the camera")
    def up(self) -> None:
        self.camera = self.camera.moved(elevation_deg=_TURN_DEG)

    @action("down j", "Lower the camera")
    def down(self) -> None:
        self.camera = self.camera.moved(elevation_deg=-_TURN_DEG)

    @action("+ =", "Zoom in", "in")
    def zoom_in(self) -> None:
        self.camera = self.camera.moved(zoom=_ZOOM)

    @action("-", "Zoom out", "out")
    def zoom_out(self) -> None:
        self.camera = self.camera.moved(zoom=1 / _ZOOM)

    @action("0", "Back to TCA, and to the first camera")
    def fit(self) -> None:
        self.camera = Camera()
        self.reset()

    @action("e", "Export the encounter as an asciicast, to reports/", "export")
    def export(self) -> None:
        encounter = self._encounter()
        context = self.context
        view = "close" if self.is_close_view else "wide"
        name = f"{context.event.id}-{view}-{context.workspace.now():%Y%m%dT%H%M%S}.cast"
        path = context.workspace.paths.reports / name

        def record() -> Notice:
            text = asciicast(run_frames(encounter, *_RECORDING_SIZE), *_RECORDING_SIZE, FRAME_S, context.palette, name)
            write_whole(path, text.encode())
            return Notice(f"Written: {path}")

        context.background.start_task("Recording", record, context.send)
