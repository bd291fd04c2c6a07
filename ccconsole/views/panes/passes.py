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


def title_of(found: Contacts) -> str:
    return f"{found.party.name} over the {found.kind}s"


def count_line(found: Contacts) -> Text:
    if found.passes is None:
        return Text(f"The passes are unknown: {found.orbit}.", "warning")
    count = len(found.in_time)
    number = {0: "No pass", 1: "1 pass"}.get(count, f"{count} passes")
    return Text.assemble(
        (f"{number} before {found.step} ({found.due:%m-%d %H:%M}Z).", "" if count else "warning"),
        (f" From {found.orbit}.", "muted"),
    )


def pass_lines(found: Contacts, shown: Sequence[Pass]) -> Text:
    rows = [["Site", "Rises UTC", "Highest", "Sets", "Elev deg", "Range km", ""]]
    rows += [_row(site_pass, "" if found.is_in_time(site_pass) else "late") for site_pass in shown]
    lines = columns(rows, "llllrrl")
    for line, site_pass in zip(lines[1:], shown, strict=True):
        if not found.is_in_time(site_pass):
            line.stylize("muted")
    return unwrapped(lines)


def _section(found: Contacts) -> Iterator[Text]:
    yield Text(title_of(found), "heading")
    yield count_line(found)
    late = [site_pass for site_pass in found.passes or () if not found.is_in_time(site_pass)]
    if found.passes:
        yield pass_lines(found, [*found.in_time, *late[:_LATE_SHOWN]])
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
