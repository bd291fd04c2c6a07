"""Short notices that an operator types: what their fields take, and their way into the inbox."""

import re
import secrets
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from ccconsole.config import quantities
from ccconsole.errors import UsageError
from ccconsole.files import write_whole
from ccconsole.formats.cdm.message import Message
from ccconsole.formats.read import read_bytes, read_file
from ccconsole.formats.rejections import ProseNotice, RejectionKind
from ccconsole.formats.text import quote
from ccconsole.formats.values import Vector
from ccconsole.workspace import intake
from ccconsole.workspace.ingest.inbox import look_at
from ccconsole.workspace.workspace import Workspace

_GREATEST_M = 1e7
_SAME_TCA = timedelta(minutes=10)


class WaitingNotice(NamedTuple):
    """A rejected file that warns of a conjunction in prose."""

    path: str
    cause: str
    notice: ProseNotice

    def is_answered_by(self, message: Message) -> bool:
        """The operator may correct a value in the form, but may also type quite another notice over it."""
        tca = self.notice.tca
        is_same_time = tca is not None and abs(tca - message.tca) <= _SAME_TCA
        is_same_pair = set(self.notice.object_ids) == {item.id for item in message.objects}
        return is_same_time or is_same_pair or (tca is None and len(self.notice.object_ids) < 2)


def waiting_notice(workspace: Workspace) -> WaitingNotice | None:
    """The one with the nearest TCA that is still to come."""
    files = workspace.store.files
    rejected = set(files.rejections())
    now = workspace.now()
    waiting = [
        WaitingNotice(path, rejection.cause, notice)
        for path in files.rejected_paths(RejectionKind.PROSE_NOTICE)
        for rejection, notice in read_file(Path(path))[1].prose_notices
        if rejection in rejected and (notice.tca or now) >= now
    ]
    return min(waiting, key=lambda found: (found.notice.tca is None, found.notice.tca), default=None)


def triple_m(text: str, positive: bool = False) -> Vector:
    """Three lengths along R, T and N, in metres, or in km where that is written after the last."""
    written = text.strip().lower()
    scale = 1.0
    if unit := re.search(r"\s*(k?m)$", written):
        written = written[: unit.start()]
        scale = 1000.0 if unit[1] == "km" else 1.0
    parts = re.split(r"\s*[,;]\s*|\s+", written)
    if len(parts) != 3:
        raise UsageError(f"{quote(text)} has {len(parts)} parts; expected R, T, N with decimal points: 12.5, 300, 20")
    radial, along, across = lengths = [quantities.number(part) * scale for part in parts]
    if max(map(abs, lengths)) > _GREATEST_M or (positive and min(lengths) <= 0):
        raise UsageError(f"{quote(text)} is out of range; expected each {'above 0 and ' * positive}under 10 000 km")
    return radial, along, across


def sigmas_m(text: str) -> Vector | None:
    return triple_m(text, positive=True) if text.strip() else None


def file_notice(workspace: Workspace, text: str, waiting: WaitingNotice | None = None) -> None:
    """Store a notice's text. It is kept as a file in the workspace's notices/, since the inbox may be read-only.

    The file that it was taken from, if any, then no longer counts as rejected.
    """
    reading = read_bytes(text.encode(), "the notice")
    if reading.rejections:
        raise UsageError(f"The notice was not kept: {reading.rejections[0].cause}")
    folder = workspace.paths.root / "notices"
    path = folder / f"{workspace.now():%Y%m%dT%H%M%S}-{secrets.token_hex(4)}.txt"
    write_whole(path, text.encode())
    for receipts in intake.ingest_files(workspace, [look_at(str(path))]):
        for rejection in (each for receipt in receipts for each in receipt.rejections):
            raise UsageError(str(rejection))
    if waiting and waiting.is_answered_by(reading.messages[0]):
        with workspace.store.writing():
            workspace.store.files.clear_rejection(waiting.path, waiting.cause)
