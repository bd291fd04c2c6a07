"""The statistics: a sentence on the alarms, then a table with bars for each grouping."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from rich.console import RenderableType
from rich.text import Text

from ccconsole.config.policy import Level
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import columns, fit, unwrapped, wrap
from ccconsole.workspace.statistics import Counts, Tally, total

_TITLES = {
    "year": "Year of TCA",
    "month": "Month of TCA",
    "satellite": "Satellite",
    "level": "Level now",
    "object_type": "Secondary's type",
    "debris_family": "Debris family",
}
_SHOWN = ("messages", "events", "alarms", "faded", "maneuvers")
_KEY = "An alarm is an event that had an amber or red message. It faded if it is green now, with no burn."
_LONGEST_BAR = 40
_QUARTERS = " \u258e\u258c\u258a"


def statistics_text(tallies: Sequence[Tally], width: int, most: int | None = None) -> RenderableType:
    """The first tally is the total. Beyond `most` rows, a grouping's others are summed into one."""
    whole = tallies[0].counts
    if not whole.events:
        return Text("There are no events to count.")
    rows: list[list[Text | str]] = []
    shares: list[float | None] = []
    room = max(width - 56, 12)
    for by, same in groupby(tallies[1:], lambda tally: tally.by):
        group = list(_rows(by, list(same), most))
        events = sum(counts.events for _, counts in group)
        rows += [[""] * 7, [Text(title, "heading") for title in (_TITLES[by], *map(str.title, _SHOWN), "Share")]]
        rows += [
            [
                fit(label, min(label.cell_len, room, 40)),
                *(_number(getattr(counts, name)) for name in _SHOWN),
                f"{100 * counts.events / events:.0f} %",
            ]
            for label, counts in group
        ]
        greatest = max(counts.events for _, counts in group)
        shares += [None, None, *(counts.events / greatest for _, counts in group)]
    lines = columns(rows, "lrrrrrr") if rows else []
    for line, share in zip(lines, shares, strict=True):
        if share is not None:
            line.append(" " + _bar(share, min(width - line.cell_len - 1, _LONGEST_BAR)), "series1")
    return unwrapped([*wrap(_sentence(whole), width), *wrap(Text(_KEY, "muted"), width), *lines])


def _sentence(whole: Counts) -> Text:
    counted = ((whole.messages, "message"), (whole.events, "event"), (whole.maneuvers, "maneuver"))
    text = Text(", ".join(fmt.count(*pair) for pair in counted) + ". ", "strong")
    if not whole.alarms:
        return Text.assemble(text, "There was no alarm.")
    return Text.assemble(
        text,
        f"Of {fmt.count(whole.alarms, 'alarm')}, {whole.faded} ({100 * whole.faded / whole.alarms:.0f} %) faded ",
        f"without a burn, {whole.avoided} had a burn, and {whole.standing} did not fade and had none.",
    )


def _rows(by: str, tallies: list[Tally], most: int | None) -> Iterator[tuple[Text, Counts]]:
    """Of years and months the latest are kept, and of the rest the largest."""
    if most is None or len(tallies) <= most + 1:
        yield from ((_label(tally), tally.counts) for tally in tallies)
    elif by in ("year", "month"):
        yield Text(f"{len(tallies) - most} earlier", "muted"), total([tally.counts for tally in tallies[:-most]])
        yield from _rows(by, tallies[-most:], None)
    else:
        yield from _rows(by, tallies[:most], None)
        yield Text(f"{len(tallies) - most} others", "muted"), total([tally.counts for tally in tallies[most:]])


def _label(tally: Tally) -> Text:
    if tally.by == "level":
        return fmt.badge(Level[str(tally.key).upper()])
    return Text(f"{tally.name} ({tally.key})" if tally.name not in (None, tally.key) else str(tally.key))


def _number(count: int) -> Text:
    return Text(f"{count:,}".replace(",", " "), "" if count else "muted")


def _bar(share: float, width: int) -> str:
    whole, part = divmod(max(round(4 * share * width), 1), 4)
    return ("\u2588" * whole + _QUARTERS[part]).rstrip() if width > 0 else ""
