"""The fleet view: a lane for each satellite across the coming days, for the console and for `ccconsole schedule`."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from itertools import groupby
from typing import NamedTuple

from rich.cells import cell_len
from rich.text import Text

from ccconsole.config.policy import Level
from ccconsole.events.burns import ScheduledBurn
from ccconsole.events.journal import BurnState
from ccconsole.formats.text import clean
from ccconsole.views import event_table
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import fit, fit_name
from ccconsole.views.schedule import burn_heading, event_line
from ccconsole.workspace.fleet import LOOK_BACK, FleetOverview, FleetSatellite, Lane

NO_SATELLITES = "No satellite is configured, and no event is upcoming."

_DAY_S = 86400.0
_DAYS_SHOWN = 7
_CELL_HOURS = (1, 2, 3, 4, 6, 8, 12, 24)
_NAME_WIDTHS = (9, 24)  # the least and the most
_WIDE_FROM = 100  # columns; with fewer, the number of events is left out


class Mark(NamedTuple):
    character: str
    role: str


# Letters, so that they can be read without colour. Those of the burns are their keys in the burn's menu.
_EVENT_MARKS: dict[int, Mark] = {
    Level.RED: Mark("R", "red_badge"),
    Level.AMBER: Mark("A", "amber_badge"),
    Level.UNKNOWN: Mark("U", "unknown_badge"),
    Level.GREEN: Mark("\u2022", "green"),
}
_BURN_MARKS = {  # of two in one cell, the first is shown
    BurnState.FAILED: Mark("f", "red"),
    BurnState.PLANNED: Mark("p", "strong"),
    BurnState.COMMANDED: Mark("c", "heading"),
    BurnState.EXECUTED: Mark("e", "series2"),
    BurnState.CANCELLED: Mark("x", "muted"),
}
_DEADLINE = Mark("!", "warning")
_BLACKOUT = Mark("\u2592", "shade")
_MIDNIGHT = Mark("\u2502", "muted")
_EMPTY = Mark(" ", "")


class TimeScale(NamedTuple):
    """The cells of a lane. The last one stands for all later times, so that no event is out of sight."""

    start_s: float
    cell_s: float
    cells: int

    @classmethod
    def fitted(cls, now_s: float, width: int) -> "TimeScale":
        """The finest scale that shows a week."""
        first_s = now_s - LOOK_BACK.total_seconds()
        for hours in _CELL_HOURS:
            cell_s = hours * 3600.0
            start_s = first_s // cell_s * cell_s
            if start_s + (width - 1) * cell_s > now_s + _DAYS_SHOWN * _DAY_S:
                break
        return cls(start_s, cell_s, max(width, 2))

    @property
    def end_s(self) -> float:
        return self.time_s(self.cells - 1)

    def time_s(self, cell: int) -> float:
        return self.start_s + cell * self.cell_s

    def cell(self, time_s: float) -> int:
        return min(max(int((time_s - self.start_s) // self.cell_s), 0), self.cells - 1)

    def midnights(self) -> list[int]:
        return [cell for cell in range(self.cells - 1) if self.time_s(cell) % _DAY_S == 0]


class FleetView:
    """The parts of the view at one width."""

    def __init__(self, overview: FleetOverview, width: int) -> None:
        self._overview = overview
        self._now_s = overview.now.timestamp()
        self._width = width
        longest = max((cell_len(satellite.name) for satellite in overview.satellites), default=0)
        self._name_width = max(min(longest, _NAME_WIDTHS[1], width // 5), _NAME_WIDTHS[0])
        self._label_width = self._label("", "", "", "", "").cell_len
        self._scale = TimeScale.fitted(self._now_s, width - self._label_width)
        midnights = self._scale.midnights() if self._scale.cell_s < _DAY_S / 2 else []
        self._grid = [_MIDNIGHT if cell in midnights else _EMPTY for cell in range(self._scale.cells)]
        self._lanes: dict[str, Lane] = {}
        self._lane_lines: dict[str, list[Text]] = {}

    def heading(self) -> list[Text]:
        """How many satellites are at each level, and the titles of the columns."""
        satellites = self._overview.satellites
        levels = Counter[int | None](satellite.level for satellite in satellites if satellite.level is not None)
        counts = [event_table.tally_of(levels)] if levels else []
        if without_events := len(satellites) - levels.total():
            counts.append(Text(f"{without_events} with no event", "muted"))
        tally = Text.assemble((f"{fmt.count(len(satellites), 'satellite')}: ", "strong"), Text(" ").join(counts))
        titles = self._label("Satellite", "Worst", "Events", "Open", " Next due").append(self._dates())
        titles.stylize("heading")
        return [tally, titles]

    def lane_lines(self, satellite: FleetSatellite) -> list[Text]:
        """A line of events, and one of burns and blackouts if there are any."""
        if satellite.id not in self._lane_lines:
            self._lane_lines[satellite.id] = self._drawn(self._lane(satellite))
        return self._lane_lines[satellite.id]

    def _drawn(self, lane: Lane) -> list[Text]:
        satellite = lane.satellite
        label = self._label(
            fit_name(clean(satellite.name), self._name_width),
            Text("none", "muted") if satellite.level is None else fmt.badge(satellite.level, len("UNKNOWN")),
            str(len(satellite.rows)),
            Text(str(satellite.open_events), "strong") if satellite.open_events else fmt.NOTHING,
            event_table.due_text(lane.satellite.deadline, self._now_s),
        )
        lines = [label.append_text(_joined(self._event_marks(lane)))]
        if lane.burns or lane.blackouts_s:
            what = fmt.count(len(lane.burns), "burn") if lane.burns else "blackouts"
            short = next((row.short_burn for row in satellite.notable if row.short_burn), None)
            alarm = f": tracking lacks {short}" if short else ""
            label = fit(Text.assemble((f"  {what}", "muted"), (alarm, "red")), self._label_width)
            lines.append(label.append_text(_joined(self._burn_marks(lane))))
        return lines

    def legend(self) -> list[Text]:
        events = [(mark, Level(level).word) for level, mark in _EVENT_MARKS.items()] + [(_DEADLINE, "next due")]
        burns = [(_BURN_MARKS[state], str(state)) for state in BurnState] + [(_BLACKOUT, "blackout")]
        scale = Text(f"  > later  {self._scale.cell_s / 3600:g} h a cell", "muted")
        return [Text.assemble(_explained(events), scale), _explained(burns)]

    def details(self, satellite: FleetSatellite, room: int) -> list[Text]:
        """Its lane in words, in the order of time. What does not fit in `room` lines is the least severe."""
        entries = sorted(self._entries(self._lane(satellite)), key=lambda entry: (-entry.weight, entry.time_s))
        notable = {row.id for row in satellite.notable}
        routine = [row for row in satellite.rows if row.id not in notable]
        spare = room - 1 if len(entries) + len(routine) < room else room - 2
        routine.sort(key=lambda row: (-(row.pc or 0.0), row.tca_s))
        listed = routine[: max(spare - len(entries), 0)]
        shown = entries[:spare] + [_Entry(0, row.tca_s, event_line(satellite.id, row)) for row in listed]
        left_out = [f"{len(entries) - spare} more"] if len(entries) > spare else []
        if len(listed) < len(routine):
            left_out.append(fmt.count(len(routine) - len(listed), "green event"))
        lines = [Text(clean(f"{satellite.name} ({satellite.id})"), "heading")]
        lines += [entry.line for entry in sorted(shown, key=lambda entry: entry.time_s)]
        if left_out:
            lines.append(Text(f"and {', and '.join(left_out)}", "muted"))
        elif not shown:
            lines.append(Text("No burn is scheduled, and no event is known.", "muted"))
        return lines

    def lines_of_note(self, satellite: FleetSatellite) -> int:
        """How many lines its burns, its blackouts and its notable events take in `details`."""
        lane = self._lane(satellite)
        return len(satellite.notable) + len(lane.burns) + bool(lane.blackouts_s)

    def _lane(self, satellite: FleetSatellite) -> Lane:
        if satellite.id not in self._lanes:
            self._lanes[satellite.id] = self._overview.lane(satellite, self._scale.end_s)
        return self._lanes[satellite.id]

    def _label(
        self, name: Text | str, level: Text | str, events: str, open_events: Text | str, due: Text | str
    ) -> Text:
        cells = [fit(name, self._name_width), fit(level, len("UNKNOWN"))]
        if self._width >= _WIDE_FROM:
            cells.append(fit(events, len("Events"), right=True))
        cells += [fit(open_events, len("Open"), right=True), fit(due, event_table.DUE_WIDTH), Text()]
        return Text(" ").join(cells)

    def _dates(self) -> str:
        """Each day begins where its date does. A date is left out where another label is in its way."""
        scale = self._scale
        form = "%m-%d" if _DAY_S / scale.cell_s > len("mm-dd") else "%d"
        labels = [(scale.cells - 1, ">"), (scale.cell(self._now_s), "now")]
        labels += [(cell, time.strftime(form, time.gmtime(scale.time_s(cell)))) for cell in scale.midnights()]
        line = " " * scale.cells
        for cell, label in labels:
            end = cell + len(label)
            if end <= scale.cells and line[max(cell - 1, 0) : end + 1].isspace():
                line = line[:cell] + label + line[end:]
        return line

    def _event_marks(self, lane: Lane) -> list[Mark]:
        marks = self._grid.copy()
        for row in lane.satellite.rows:
            marks[self._scale.cell(row.tca_s)] = _EVENT_MARKS[Level.GREEN]
        if lane.satellite.deadline:
            marks[self._scale.cell(max(lane.satellite.deadline.due_s, self._now_s))] = _DEADLINE
        for row in sorted(lane.satellite.notable, key=lambda row: row.level):
            if row.level:
                marks[self._scale.cell(row.tca_s)] = _EVENT_MARKS[row.level]
        return marks

    def _burn_marks(self, lane: Lane) -> list[Mark]:
        """A burn that thrusts for hours covers all its cells."""
        scale = self._scale
        spans = [(max(start_s, self._now_s), end_s - 1e-3, _BLACKOUT) for start_s, end_s in lane.blackouts_s]
        for state, mark in reversed(_BURN_MARKS.items()):
            burns = [burn.burn for burn in lane.burns if burn.state is state]
            spans += [(burn.start.timestamp(), burn.end.timestamp(), mark) for burn in burns]
        marks = self._grid.copy()
        for start_s, end_s, mark in spans:
            for cell in range(scale.cell(start_s), scale.cell(end_s) + 1):
                marks[cell] = mark
        return marks

    def _entries(self, lane: Lane) -> Iterator["_Entry"]:
        for row in lane.satellite.notable:
            yield _Entry(2 * row.level + row.is_open, row.tca_s, event_line(lane.satellite.id, row))
        for burn in lane.burns:
            yield _Entry(_weight(burn), burn.burn.epoch.timestamp(), burn_heading(burn))
        for start_s, end_s in lane.blackouts_s[:1]:
            start = datetime.fromtimestamp(start_s, UTC)
            end = datetime.fromtimestamp(end_s, UTC)
            later = f", and {len(lane.blackouts_s) - 1} later" if len(lane.blackouts_s) > 1 else ""
            yield _Entry(0, start_s, Text(f"{start:%m-%d %H:%M}Z   blackout until {end:%m-%d %H:%M}Z{later}", "muted"))


class _Entry(NamedTuple):
    """A line of a satellite's details."""

    weight: int  # the lightest is left out first
    time_s: float
    line: Text


def _weight(burn: ScheduledBurn) -> int:
    """A burn that somebody has to look after counts as much as an amber event."""
    needs_care = burn.state is BurnState.FAILED or (burn.is_pending and not burn.is_configured)
    return 2 * Level.AMBER if needs_care else 0


def _joined(marks: Sequence[Mark]) -> Text:
    return Text.assemble(*((mark.character * len(list(run)), mark.role) for mark, run in groupby(marks)))


def _explained(meanings: Sequence[tuple[Mark, str]]) -> Text:
    return Text("  ").join(
        Text.assemble((mark.character, mark.role), (f" {meaning}", "muted")) for mark, meaning in meanings
    )


def fleet_lines(overview: FleetOverview, width: int) -> Iterator[Text]:
    """Every lane, and then in words each satellite that has more than routine green events."""
    if not overview.satellites:
        yield Text(NO_SATELLITES, "muted")
        return
    view = FleetView(overview, width)
    yield from view.heading()
    for satellite in overview.satellites:
        yield from view.lane_lines(satellite)
    yield from view.legend()
    for satellite in overview.satellites:
        routine = len(satellite.rows) if len(overview.satellites) == 1 else 0
        if lines := view.lines_of_note(satellite) + routine:
            yield Text()
            yield from view.details(satellite, lines + 2)  # with its name, and the count of the rest
