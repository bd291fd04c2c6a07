"""Short notices that an operator types: what their fields take, and their way into the inbox."""

import re
import secrets

from ccconsole.config import quantities
from ccconsole.errors import UsageError
from ccconsole.files import write_whole
from ccconsole.formats.read import read_bytes
from ccconsole.formats.text import quote
from ccconsole.formats.values import Vector
from ccconsole.workspace import intake
from ccconsole.workspace.ingest.inbox import look_at
from ccconsole.workspace.workspace import Workspace

_GREATEST_M = 1e7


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


def file_notice(workspace: Workspace, text: str) -> None:
    """Store a notice's text. It is kept as a file in the workspace's notices/, since the inbox may be read-only."""
    if rejections := read_bytes(text.encode(), "the notice").rejections:
        raise UsageError(f"The notice was not kept: {rejections[0].cause}")
    folder = workspace.paths.root / "notices"
    path = folder / f"{workspace.now():%Y%m%dT%H%M%S}-{secrets.token_hex(4)}.txt"
    write_whole(path, text.encode())
    for receipts in intake.ingest_files(workspace, [look_at(str(path))]):
        for rejection in (each for receipt in receipts for each in receipt.rejections):
            raise UsageError(str(rejection))
