"""An event's passes over radars and ground stations."""

from collections.abc import Iterator, Sequence

from rich.console import Group, RenderableType
from rich.text import Text

from ccconsole.screening.passes import Pass
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import columns, unwrapped
from ccconsole.workspace.maneuvers.passes import Contacts

_LATE_SHOWN = 3


def passes_pane(found: Sequence[Contacts]) -> RenderableType:
    parts = [part for contacts in found for part in (*_section(contacts), Text())]
    return Group(*parts[:-1])


def _section(found: Contacts) -> Iterator[Text]:
    yield Text(f"{found.party.name} over the {found.kind}s", "heading")
    if found.passes is None:
        yield Text(f"The passes are unknown: {found.orbit}.", "warning")
        return
    in_time = found.in_time
    late = [site_pass for site_pass in found.passes if not found.is_in_time(site_pass)]
    number = {0: "No pass", 1: "1 pass"}.get(len(in_time), f"{len(in_time)} passes")
    yield Text.assemble(
        (f"{number} before {found.step} ({found.due:%m-%d %H:%M}Z).", "" if in_time else "warning"),
        (f" From {found.orbit}.", "muted"),
    )
    if found.passes:
        rows = [["Site", "Rises UTC", "Highest", "Sets", "Elev deg", "Range km", ""]]
        rows += [_row(site_pass, "") for site_pass in in_time] + [
            _row(site_pass, "late") for site_pass in late[:_LATE_SHOWN]
        ]
        lines = columns(rows, "llllrrl")
        for line in lines[1 + len(in_time) :]:
            line.stylize("muted")
        yield unwrapped(lines)
    if more := len(late[_LATE_SHOWN:]):
        yield Text(f"({more} more, by {found.end:%m-%d %H:%M}Z)", "muted")


def _row(site_pass: Pass, remark: str) -> list[str]:
    return [
        site_pass.site.name[:18],
        "in view" if site_pass.risen_before else f"{site_pass.rise:%m-%d %H:%M:%S}",
        f"{site_pass.culmination:%H:%M:%S}",
        "in view" if site_pass.sets_after else f"{site_pass.set:%H:%M:%S}",
        f"{site_pass.elevation_deg:.1f}",
        fmt.metres(site_pass.range_m / 1e3),
        remark,
    ]
