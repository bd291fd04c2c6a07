"""The text that is shown while the table has no row."""

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.text import Text

from ccconsole.events.sorted_rows import SortedRows
from ccconsole.formats.text import clean
from ccconsole.service.status import ServiceStatus
from ccconsole.views import formatting as fmt


def empty_state(inbox: str, sorted_rows: SortedRows, status: ServiceStatus | None) -> RenderableType:
    if sorted_rows.rows:
        lines = [Text(f"None of the {fmt.count(len(sorted_rows.rows), 'event')} fits the filter. Esc clears it.")]
    elif status is None or status.waiting:
        lines = [Text("Reading the inbox.")]
    else:
        lines = [
            Text("No events yet. Drop conjunction messages (CDMs) in\n", "strong"),
            Text(f"{clean(inbox)}\n", "heading", overflow="fold"),
            Text("KVN, XML, JSON, CSV, xlsx, mail and archives are read as they arrive, from sub-folders too."),
            Text("To try it on made-up satellites, quit and run `ccconsole demo`.", "muted"),
        ]
    if status and status.rejections:
        lines.append(Text(f"\n{len(status.rejections)} rejected: x shows why.", "warning"))
    return Padding(Group(*lines), (2, 3))
