"""The providers as text: a few words for the header, a line for a pull, and a page."""

import math
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.text import Text

from ccconsole.formats.text import clean
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import columns, unwrapped

if TYPE_CHECKING:
    from ccconsole.providers.pull import PullResult
    from ccconsole.providers.status import ProviderStatus

NO_PROVIDER = "Nothing is pulled: ccconsole.toml has no [providers] table."


def header_summary(status: "ProviderStatus", now_s: float) -> str:
    last = "never" if status.success_s is None else f"{fmt.duration(max(now_s - status.success_s, 0))} ago"
    if status.is_stopped:
        return f"{status.title} {last}, stopped"
    return f"{status.title} {last}, next {_next_try(status.next_s, now_s, '%H:%M')}"


def failure_line(status: "ProviderStatus") -> str:
    return clean(f"{status.title} {'is stopped' if status.is_stopped else 'failed'}: {status.error}")


def next_line(status: "ProviderStatus", now_s: float) -> str:
    return "" if status.is_stopped else f"Next: {_next_try(status.next_s, now_s, '%Y-%m-%d %H:%M:%S')}."


def pull_line(result: "PullResult", now_s: float) -> str:
    status = result.status
    if result.is_busy:
        return f"{status.title}: another process is pulling just now."
    pulled = [job.name for job in status.jobs if job.name in result.tried and not job.failure]
    if pulled:
        outcome = f"pulled {', '.join(pulled)}: {_amounts(result)}"
    elif result.receipts:
        outcome = f"stored {_amounts(result)}"
    else:
        outcome = "nothing was pulled" if result.has_failed else "not due"
    return f"{status.title}: {outcome}. {next_line(status, now_s)}".strip()


def providers_page(statuses: Sequence["ProviderStatus"], now_s: float) -> RenderableType:
    if not statuses:
        return Text(NO_PROVIDER)
    rows: list[list[Text | str]] = [["Provider", "Data", "Last success", "Next try", ""]]
    for status in statuses:
        for place, job in enumerate(status.jobs):
            last = "never" if job.success_s is None else _moment(job.success_s, "%m-%d %H:%M")
            title = Text("" if place else status.title, "strong")
            state = Text("failed" if job.failure else "", "warning")
            rows.append([title, job.name, last, _next_try(job.next_s, now_s, "%m-%d %H:%M"), state])
    parts: list[RenderableType] = [unwrapped(columns(rows, "lllll"))]
    for status in statuses:
        if status.failing_since_s is not None:
            since = _moment(status.failing_since_s, "%m-%d %H:%M")
            parts += [Text(), Text(f"{status.title}, since {since}", "warning")]
            parts.append(Padding(Text(clean(status.error or ""), overflow="fold"), (0, 0, 0, 2)))
    return Group(*parts)


def _amounts(result: "PullResult") -> str:
    new = sum(receipt.new for receipt in result.receipts)
    known = sum(len(receipt.serials) for receipt in result.receipts) - new
    rejected = sum(len(receipt.rejections) for receipt in result.receipts)
    parts = [
        fmt.count(new, "new message") if new or known else "",
        f"{known} already known" if known else "",
        fmt.other_data(
            sum(receipt.orbits.sets for receipt in result.receipts),
            sum(len(receipt.orbits.ephemerides) for receipt in result.receipts),
            sum(receipt.table_rows for receipt in result.receipts),
        ),
        f"{rejected} rejected" if rejected else "",
    ]
    files = fmt.count(len(result.receipts), "file") if result.receipts else "nothing new"
    return ", ".join(part for part in parts if part) or files


def _next_try(next_s: float, now_s: float, pattern: str) -> str:
    if math.isinf(next_s):
        return "stopped"
    return "now" if next_s <= now_s else _moment(next_s, pattern)


def _moment(time_s: float, pattern: str) -> str:
    return f"{datetime.fromtimestamp(time_s, UTC):{pattern}}Z"
