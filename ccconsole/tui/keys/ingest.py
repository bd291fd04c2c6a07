"""The keys that list the rejected files, and take a typed notice."""

from collections.abc import Sequence
from datetime import datetime
from functools import partial
from pathlib import Path

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.text import Text

from ccconsole.config import quantities
from ccconsole.errors import UsageError
from ccconsole.formats.cdm.notice import notice_text
from ccconsole.formats.rejections import ProseNotice, Rejection
from ccconsole.formats.text import clean
from ccconsole.formats.values import Vector, iso
from ccconsole.tui.actions import action
from ccconsole.tui.keys.keymap import ActionGroup
from ccconsole.tui.requests import Form, FormField, TextDocument
from ccconsole.workspace.notices import WaitingNotice, file_notice, sigmas_m, triple_m, waiting_notice

_MOST_LISTED = 300
_BLANK = ProseNotice((), None, (), (), ())


class IngestKeys(ActionGroup):
    @action("x", "List the rejected files, with line and cause", opens_dialog=True)
    def rejected(self) -> None:
        page = _listing(self.workspace.rejections(), clean(str(self.workspace.paths.inbox)))
        self.context.send(TextDocument("Rejected files", lambda _: page))

    @action("N", "Type a short notice that came without states", opens_dialog=True)
    def notice(self) -> None:
        own = [key for key, known in self.workspace.config.policy.objects.items() if known.own]
        waiting = waiting_notice(self.workspace)
        found = waiting.notice if waiting else _BLANK
        primary, secondary = _proposed_objects(found.object_ids, own)
        tca = iso(found.tca).replace("T", " ").removesuffix("Z").removesuffix(".000") if found.tca else ""
        fields = [
            FormField("Primary", primary, _parse_object, "its number, then any name"),
            FormField("Secondary", secondary, _parse_object, "its number, then any name"),
            FormField("TCA", tca, _parse_tca, "UTC, as 2026-03-13 21:29:55"),
            FormField("Miss", _spelled(found.miss_m), triple_m, "R, T, N in m"),
            FormField("Primary's sigmas", _spelled(found.primary_sigmas_m), sigmas_m, "R, T, N in m; may be empty"),
            FormField("Secondary's sigmas", _spelled(found.secondary_sigmas_m), sigmas_m, "R, T, N in m; may be empty"),
        ]
        intro = "It is never green. With both sigmas and a catalogue, it gets a Pc."
        if waiting:
            intro = f"Filled in from {clean(Path(waiting.path).name)}: check every value against it. {intro}"
        self.context.send(Form("Short notice", fields, partial(self._file_notice, waiting), Text(intro)))

    def _file_notice(
        self,
        waiting: WaitingNotice | None,
        primary: tuple[str, str],
        secondary: tuple[str, str],
        tca: datetime,
        rtn_m: Vector,
        primary_sigmas_m: Vector | None,
        secondary_sigmas_m: Vector | None,
    ) -> None:
        text = notice_text(
            created=self.workspace.now(),
            tca=tca,
            rtn_m=rtn_m,
            primary_id=primary[0],
            primary_name=primary[1],
            secondary_id=secondary[0],
            secondary_name=secondary[1],
            primary_sigmas_m=primary_sigmas_m,
            secondary_sigmas_m=secondary_sigmas_m,
        )
        file_notice(self.workspace, text, waiting)
        self.context.notify_recorded("The notice is kept, and is in the table.")


def _listing(rejections: Sequence[Rejection], inbox: str) -> RenderableType:
    if not rejections:
        return Text("No file is rejected.")
    parts: list[RenderableType] = [Text(f"In {inbox}. A line clears when its file is corrected or removed.\n", "muted")]
    for rejection in rejections[:_MOST_LISTED]:
        place = f" line {rejection.line}" if rejection.line else ""
        parts.append(Text.assemble((rejection.file.removeprefix(inbox + "/"), "strong"), place, overflow="fold"))
        parts.append(Padding(Text(rejection.cause, "warning"), (0, 0, 0, 2)))
    if len(rejections) > _MOST_LISTED:
        parts.append(Text(f"and {len(rejections) - _MOST_LISTED} more; `ccconsole ingest` lists them all", "muted"))
    return Group(*parts)


def _proposed_objects(found: tuple[str, ...], own: list[str]) -> tuple[str, str]:
    """In the order of the text, since its miss is in the frame of its first object."""
    if len(found) == 2:
        return found[0], found[1]
    if found and found[0] in own:
        return found[0], ""
    return own[0] if len(own) == 1 else "", "".join(found)


def _spelled(lengths_m: tuple[float | None, ...]) -> str:
    """A component that was not found is a question mark, which the form does not accept."""
    if all(length_m is None for length_m in lengths_m):
        return ""
    return ", ".join("?" if length_m is None else f"{length_m:.10g}" for length_m in lengths_m)


def _parse_object(text: str) -> tuple[str, str]:
    number, _, name = text.strip().partition(" ")
    if not number:
        raise UsageError("expected a catalogue number")
    return number, name.strip()


def _parse_tca(text: str) -> datetime:
    if ":" not in text:
        raise UsageError("expected a date and a time, as 2026-03-13 21:29:55")
    return quantities.instant(text)
