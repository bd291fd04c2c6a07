"""The key for the fleet view, and the view's cursor."""

from functools import partial

from rich.text import Text

from ccconsole.events.listing import satellite_filter
from ccconsole.events.rows import EventRow
from ccconsole.formats.text import clean
from ccconsole.tui.actions import action
from ccconsole.tui.bars.bar import MenuClick, clickable
from ccconsole.tui.context import PaneContext
from ccconsole.tui.keys.keymap import ActionGroup
from ccconsole.tui.keys.schedule import SchedulePage
from ccconsole.tui.requests import LivePage, Menu, MenuItem, SetFilter
from ccconsole.views.fleet import NO_SATELLITES, FleetView
from ccconsole.views.layout import fit, hidden_lines
from ccconsole.workspace.fleet import FleetOverview, FleetSatellite

_GUTTER = 2  # for the cursor
_REREAD_S = 30  # where only the time has changed
_DETAILS_SHARE = 4  # of a full page, one line in so many is for the satellite under the cursor
_LEAST_DETAILS = 3


class FleetKeys(ActionGroup):
    @action("W", "The whole fleet: a lane for each satellite across the week", "fleet", opens_dialog=True)
    def show(self) -> None:
        FleetPage(self.context).open()


class FleetPage:
    """The cursor stays on its satellite as the order changes. Until it is moved, it is on the most severe one."""

    def __init__(self, context: PaneContext) -> None:
        self._context = context
        self._satellites: list[FleetSatellite] = []
        self._chosen_id: str | None = None
        self._cursor = 0
        self._top = 0
        self._view: FleetView | None = None
        self._drawn_from: tuple[object, ...] = ()
        self._drawn: tuple[tuple[int, int], list[Text]] | None = None  # with its cursor and height

    def open(self) -> None:
        keys = [
            MenuItem("enter", "its events", self._show_events),
            MenuItem("L", "its schedule", self._show_schedule),
            MenuItem("/", "find", self._find),
        ]
        self._context.send(LivePage("Fleet", self._draw, self._move, self._choose, keys))

    def _move(self, lanes: int) -> None:
        if self._satellites:
            self._go(min(max(self._cursor + lanes, 0), len(self._satellites) - 1))

    def _go(self, index: int) -> None:
        self._cursor = index
        self._chosen_id = self._satellites[index].id

    def _choose(self, index: int) -> None:
        self._move(index - self._cursor)
        self._show_events()

    def _show_events(self) -> None:
        if self._satellites and self._satellites[self._cursor].rows:
            self._context.send(SetFilter(satellite_filter(self._satellites[self._cursor].id)))
        else:
            self._show_schedule()

    def _show_schedule(self) -> None:
        if self._satellites:
            SchedulePage(self._context, self._satellites[self._cursor].id).open()

    def _find(self) -> None:
        def reopen_at(index: int) -> None:
            self._go(index)
            self._top = max(index - 1, 0)
            self.open()

        items = [
            MenuItem("", clean(f"{satellite.id}  {satellite.name}"), partial(reopen_at, index))
            for index, satellite in enumerate(self._satellites)
        ]
        self._context.send(Menu("Find a satellite", items, search=True))

    def _draw(self, rows: list[EventRow], width: int, height: int) -> list[Text]:
        view = self._current_view(rows, width)
        if not self._satellites:
            return [Text(NO_SATELLITES, "muted")]
        if self._drawn is None or self._drawn[0] != (self._cursor, height):
            self._drawn = (self._cursor, height), [fit(line, width) for line in self._page(view, width, height)]
        return self._drawn[1]

    def _current_view(self, rows: list[EventRow], width: int) -> FleetView:
        workspace = self._context.workspace
        drawn_from = (rows, width, workspace.store.revision, workspace.config, workspace.now().timestamp() // _REREAD_S)
        if self._view is None or drawn_from != self._drawn_from:
            overview = FleetOverview(workspace, rows)
            self._satellites = overview.satellites
            places = (place for place, satellite in enumerate(self._satellites) if satellite.id == self._chosen_id)
            self._cursor = next(places, 0)
            self._view = FleetView(overview, width - _GUTTER)
            self._drawn_from = drawn_from
            self._drawn = None
        return self._view

    def _page(self, view: FleetView, width: int, height: int) -> list[Text]:
        heading = view.heading()
        legend = view.legend()
        room = height - len(heading) - len(legend)
        least_details = max(room // _DETAILS_SHARE, _LEAST_DETAILS)
        lanes = self._lanes(view, width, room - least_details - 1)
        details = view.details(self._satellites[self._cursor], max(room - len(lanes) - 1, _LEAST_DETAILS))
        above = [Text.assemble(" " * _GUTTER, line) for line in heading]
        below = [Text.assemble(" " * _GUTTER, line) for line in (*legend, Text(), *details)]
        return [*above, *lanes, *below][:height]

    def _lanes(self, view: FleetView, width: int, room: int) -> list[Text]:
        """Those around the cursor. If some are out of sight, the last of the `room` lines counts them."""
        count = len(self._satellites)

        def height(index: int) -> int:
            return len(view.lane_lines(self._satellites[index]))

        if count <= room and sum(map(height, range(count))) <= room:
            return [line for index in range(count) for line in self._lane(view, index, width)]
        room -= 1
        first = self._cursor
        used = height(first)
        while first > min(self._top, self._cursor) and used + height(first - 1) <= room:
            first -= 1
            used += height(first)
        end = self._cursor + 1
        while end < count and used + height(end) <= room:
            used += height(end)
            end += 1
        self._top = first
        lines = [line for index in range(first, end) for line in self._lane(view, index, width)]
        return [*lines, *(Text() for _ in range(room - used)), hidden_lines(first, count - end)]

    def _lane(self, view: FleetView, index: int, width: int) -> list[Text]:
        lines: list[Text] = []
        for line in view.lane_lines(self._satellites[index]):
            pointer = ">" if index == self._cursor and not lines else ""
            lines.append(fit(Text.assemble((pointer.ljust(_GUTTER), "strong"), line), width))
        if index == self._cursor:
            lines[0].stylize_before("cursor")
        return [clickable(MenuClick(index), line) for line in lines]
