"""The panes of the detail area. Each module has a pane's keys and cursor; views/panes draws its content.

To add a pane, write a subclass of `Pane` in a module here, and add it to `PANES`. To add a key to a pane, give one of
its methods `@action`.
"""

from importlib import import_module

from ccconsole.tui.panes.pane import Pane

# Title: module and class, in the order of the tabs. A module is imported on first use, since most need numpy.
PANES = {
    "Summary": ("summary", "SummaryPane"),
    "B-plane": ("bplane", "BPlanePane"),
    "History": ("history", "HistoryPane"),
    "Maneuver": ("maneuver.pane", "ManeuverPane"),
    "Quality": ("quality", "QualityPane"),
    "Message": ("message", "MessagePane"),
    "Sensitivity": ("sensitivity", "SensitivityPane"),
    "Journal": ("journal", "JournalPane"),
    "3D": ("encounter_3d", "Encounter3DPane"),
}
TITLES = tuple(PANES)
WITH_CLOSING_LINE = ("Summary",)


def pane_class(number: int) -> type[Pane]:
    """The class of the tab with this number, from 0."""
    module, name = PANES[TITLES[number]]
    found: type[Pane] = getattr(import_module(f"{__name__}.{module}"), name)
    return found
