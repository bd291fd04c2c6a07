"""The satellites that a workspace's messages are for, and adding them to its configuration. Nothing is stored."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from ccconsole.config import settings
from ccconsole.config.policy import Policy
from ccconsole.errors import UsageError
from ccconsole.formats.object_types import ObjectType, object_type
from ccconsole.formats.read import read_file
from ccconsole.formats.text import clean
from ccconsole.workspace.ingest.inbox import walk
from ccconsole.workspace.paths import WorkspacePaths

_NO_SATELLITES = (ObjectType.DEBRIS, ObjectType.ROCKET_BODY)


class FoundSatellite(NamedTuple):
    id: str
    name: str
    messages: int


def unconfigured_satellites(
    paths: WorkspacePaths, policy: Policy, on_file: Callable[[int], None]
) -> list[FoundSatellite]:
    """Those with the most messages first. A provider puts the recipient's satellite first in each message.

    `on_file` gets the number of files that have been read.
    """
    counts: Counter[str] = Counter()
    names = {}
    files = [file for folder in (paths.inbox, paths.pulled) if folder.is_dir() for file in walk(str(folder))]
    for number, file in enumerate(files, 1):
        for message in read_file(Path(file.path))[1].messages:
            first, second = message.objects
            is_known = first.id in policy.objects or policy.known(second.id).own
            if not is_known and object_type(first.kind, first.name) not in _NO_SATELLITES:
                counts[first.id] += 1
                names[first.id] = clean(first.name)
        on_file(number)
    found = (FoundSatellite(satellite_id, names[satellite_id], count) for satellite_id, count in counts.items())
    return sorted(found, key=lambda satellite: (-satellite.messages, satellite.id))


def add_satellites(config: Path, radii_m: Mapping[FoundSatellite, float | None]) -> None:
    """At the end of the file. If it would then not load, it is left as it was."""
    tables = "".join(f"\n{_table(satellite, radius_m)}" for satellite, radius_m in radii_m.items())
    data = tables.encode()
    with config.open("ab", buffering=0) as file:
        size = file.tell()
        try:
            is_added = file.write(data) == len(data) and _has_all(settings.load(config).policy, radii_m)
        except (UsageError, OSError):
            is_added = False
        if not is_added:
            file.truncate(size)
            raise UsageError(f"the satellites cannot be added to {config}; add them by hand:\n{tables}")


def suggest_satellites(config: Path, satellites: list[FoundSatellite]) -> None:
    """As comments, at the end of a new file."""
    lines = ["", "## The messages are for these satellites. Remove the # before yours, and give their radii."]
    for satellite in satellites:
        lines += [*(f"# {line}" for line in _table(satellite, None).splitlines()), "# radius_m =", ""]
    with config.open("a", encoding="utf-8") as file:
        file.write("\n".join(lines))


def _has_all(policy: Policy, satellites: Iterable[FoundSatellite]) -> bool:
    return all(policy.known(satellite.id).own for satellite in satellites)


def _table(satellite: FoundSatellite, radius_m: float | None) -> str:
    has_number = satellite.id.isdecimal()
    lines = [f"[satellites.{satellite.id if has_number else _quoted(satellite.id)}]"]
    if satellite.name != satellite.id:
        lines.append(f"name = {_quoted(satellite.name)}")
    if not has_number:
        lines.append(f"designator = {_quoted(satellite.id)}")
    if radius_m is not None:
        lines.append(f"radius_m = {radius_m:g}")
    return "".join(f"{line}\n" for line in lines)


def _quoted(text: str) -> str:
    """JSON's escapes are also TOML's."""
    return json.dumps(clean(text), ensure_ascii=False)
