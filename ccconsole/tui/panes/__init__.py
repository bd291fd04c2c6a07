"""The panes, in the order of their tabs. Each holds its keys and its cursor; reports/panes does the drawing."""

from importlib import import_module

from ccconsole.tui.panes.pane import Pane

PANES = {  # title: its module here, and its class
    "Summary": "reading.SummaryPane",
    "B-plane": "bplane.BPlanePane",
    "History": "history.HistoryPane",
    "Maneuver": "maneuver.ManeuverPane",
    "Quality": "reading.QualityPane",
    "Message": "reading.MessagePane",
    "Sensitivity": "sensitivity.SensitivityPane",
    "Journal": "journal.JournalPane",
    "3D": "scene.ScenePane",
}
TITLES = tuple(PANES)


def kind(number: int) -> type[Pane]:
    module, name = PANES[TITLES[number]].split(".")
    return getattr(import_module(f"{__name__}.{module}"), name)  # type: ignore[no-any-return]
