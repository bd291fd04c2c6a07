"""The Quality pane: every rule with its value and limit, and what to do where one is broken."""

from itertools import groupby

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from ccconsole.assessment.flags import FLAGS, Check, Weight
from ccconsole.views import formatting as fmt
from ccconsole.workspace.case import Case


def quality_pane(case: Case) -> RenderableType:
    checks = case.checks
    raised = [check for check in checks if check.raised]
    broken = [(code, list(same)) for code, same in groupby(raised, lambda check: check.code)]
    notes = {code for code, _ in broken if case.assessment.weight_of(code) is Weight.NOTE}
    parts: list[RenderableType] = [Text(_heading(len(broken), len(notes)), "heading")]
    for code, same in sorted(broken, key=lambda flag: flag[0] in notes):
        kind = FLAGS[code]
        lines = [
            Text.assemble(_subject(check), check.value, (f"; limit {check.limit}" if check.limit else "", "muted"))
            for check in same
        ]
        if code in notes:
            parts.append(Text.assemble((f"{kind.tag:<6}", "muted"), kind.title, (" (a note)", "muted")))
            parts.append(Padding(Group(*lines), (0, 0, 0, 6)))
            continue
        parts.append(Text.assemble((f"{kind.tag:<6}", "warning"), (kind.title, "strong")))
        parts.append(Padding(Group(*lines, Text.assemble(("Do: ", "heading"), kind.advice)), (0, 0, 0, 6)))
    return Group(*parts, Text(), _others([check for check in checks if not check.raised]))


def _heading(flags: int, notes: int) -> str:
    if not flags:
        return "No flag is raised."
    if not notes:
        return fmt.count(flags, "flag")
    return f"{fmt.count(flags, 'flag')}: {fmt.count(flags - notes, 'warning')} and {fmt.count(notes, 'note')}"


def _subject(check: Check) -> str:
    return f"{check.subject}: " if check.subject else ""


def _others(checks: list[Check]) -> Table:
    table = Table(box=None, header_style="heading", padding=(0, 2, 0, 0), pad_edge=False)
    table.add_column("", no_wrap=True)
    for title in ("Not raised", "Value", "Limit"):
        table.add_column(title, overflow="fold")
    for code, same in groupby(checks, lambda check: check.code):
        for place, check in enumerate(same):
            table.add_row(
                Text("n/a", "muted") if check.raised is None else Text("ok", "green"),
                Text("" if place else FLAGS[code].title),
                Text(_subject(check) + check.value),
                Text(check.limit, "muted"),
            )
    return table
