"""The header: where the inbox is, whether it is being read, and how many events of each level there are."""

from pathlib import Path

from rich.cells import cell_len
from rich.text import Text

from ccconsole.events.sorted_rows import SortedRows
from ccconsole.formats.text import clean
from ccconsole.service.status import ServiceStatus
from ccconsole.tui.bars.alarms import reader_and_last, warning_lines
from ccconsole.tui.bars.bar import pressing
from ccconsole.views import table
from ccconsole.views.layout import fit, wrap

_LEAST_PATH = 24


def header_lines(
    inbox: Path, board: SortedRows | None, status: ServiceStatus | None, width: int, clock: int, now_s: float
) -> list[Text]:
    """One line where it fits, else two; then any problem. `clock` cells at the end of the first line stay free."""
    state = _state(status, now_s)
    counts = Text() if board is None else table.tally_of(board.counts)
    if status and status.rejections:
        counts.append("  ").append_text(pressing("x", Text(f"{len(status.rejections)} rejected (x)", "warning")))
    path = short_path(inbox)
    name = Text(" ccconsole  ", "heading")
    room = width - clock - name.cell_len - state.cell_len - 4
    if room - counts.cell_len - 2 >= min(cell_len(path), 2 * _LEAST_PATH):
        lines = [Text.assemble(name, _tail(path, room - counts.cell_len - 2), "  ", state, "  ", counts)]
    else:
        second = Text.assemble(" ", counts, "  ", state)
        lines = [Text.assemble(name, _tail(path, width - clock - name.cell_len - 1)), fit(second, width)]
        if second.cell_len > width:
            lines[1:] = [fit(Text.assemble(" ", part), width) for part in (counts, state)]
    lines += warning_lines(status, now_s, width) if status else []
    problem = wrap(Text(clean(status.problem)), width - 2)[:3] if status and status.problem else []
    return lines + [Text.assemble(" ", fit(line, width - 1), style="red_badge") for line in problem]


def short_path(path: Path) -> str:
    home = Path.home()
    return clean(f"~/{path.relative_to(home)}" if path.is_relative_to(home) and home.name else str(path))


def _tail(path: str, room: int) -> str:
    return path if cell_len(path) <= room else "\u2026" + path[-max(room - 1, 8) :]


def _state(status: ServiceStatus | None, now_s: float) -> Text:
    if status is None:
        return Text("starting", "muted")
    if status.waiting > 1:
        return Text(f"reading, {status.waiting} files left", "warning")
    if status.reassessing:
        return Text(f"reassessing, {status.reassessing} left", "warning")
    return Text(reader_and_last(status, now_s), "muted")
