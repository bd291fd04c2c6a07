"""The header: where the inbox is, whether it is being read, and how many events of each level there are."""

from pathlib import Path

from rich.cells import cell_len
from rich.text import Text

from ccconsole.events.sorted_rows import SortedRows
from ccconsole.formats.text import clean
from ccconsole.service.status import InboxOwner, ServiceStatus
from ccconsole.tui.bars.bar import clickable
from ccconsole.views import event_table
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import fit, wrap
from ccconsole.views.providers import failure_line, header_summary

_LEAST_PATH = 24


def header_lines(
    inbox: Path,
    sorted_rows: SortedRows | None,
    status: ServiceStatus | None,
    width: int,
    clock_width: int,
    now_s: float,
) -> list[Text]:
    """One line where it fits, else two; then any problem. The end of the first line is left for the clock."""
    state = _state(status, now_s)
    counts = Text() if sorted_rows is None else event_table.tally_of(sorted_rows.counts)
    if status and status.rejections:
        counts.append("  ").append_text(clickable("x", Text(f"{len(status.rejections)} rejected (x)", "warning")))
    path = _short_path(inbox)
    name = Text(" ccconsole  ", "heading")
    room = width - clock_width - name.cell_len - state.cell_len - 4
    if room - counts.cell_len - 2 >= min(cell_len(path), 2 * _LEAST_PATH):
        lines = [Text.assemble(name, _tail(path, room - counts.cell_len - 2), "  ", state, "  ", counts)]
    else:
        second = Text.assemble(" ", counts, "  ", state)
        lines = [Text.assemble(name, _tail(path, width - clock_width - name.cell_len - 1)), fit(second, width)]
        if second.cell_len > width:
            lines[1:] = [fit(Text.assemble(" ", part), width) for part in (counts, state)]
    if status:
        lines += _provider_lines(status, now_s, width) + _warning_lines(status, now_s, width)
    problem = wrap(Text(clean(status.problem)), width - 2)[:3] if status and status.problem else []
    return lines + [Text.assemble(" ", fit(line, width - 1), style="red_badge") for line in problem]


def _short_path(path: Path) -> str:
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
    return Text(_reader_and_last_message(status, now_s), "muted")


def _reader_and_last_message(status: ServiceStatus, now_s: float) -> str:
    who = "watching" if status.reading else f"read by {_reader_name(status.reader)}"
    if status.last_message_s is None:
        return who
    return f"{who}, last CDM {fmt.duration(max(now_s - status.last_message_s, 0))} ago"


def _reader_name(reader: InboxOwner | None) -> str:
    return f"{reader.user[:12]}'s {reader.program}" if reader else "another"


def _provider_lines(status: ServiceStatus, now_s: float, width: int) -> list[Text]:
    """Each provider's last success and next try, on as few lines as they need."""
    lines: list[str] = []
    for provider in status.providers:
        summary = header_summary(provider, now_s)
        if lines and len(lines[-1]) + len(summary) + 3 <= width:
            lines[-1] += f"   {summary}"
        else:
            lines.append(f" {summary}")
    return [clickable("F", fit(Text(line, "muted"), width)) for line in lines]


def _warning_lines(status: ServiceStatus, now_s: float, width: int) -> list[Text]:
    warnings = []  # each with the key that a click on it presses
    if status.quiet and status.last_message_s is not None:
        silence = fmt.duration(now_s - status.last_message_s)
        warnings.append(("A", f"The feed is quiet: no new message for {silence}."))
    warnings += [("F", f"(F) {failure_line(provider)}") for provider in status.providers if provider.error]
    if status.failures:
        waiting = sum(failure.deliveries for failure in status.failures)
        warnings.append(("A", f"{waiting} not delivered (A): {status.failures[0]}"))
    if status.screening:
        warnings.append(("C", status.screening))
    return [
        clickable(key, Text.assemble(" ", fit(clean(text), width - 1), style="amber_badge")) for key, text in warnings
    ]
