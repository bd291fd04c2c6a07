"""Element sets as three-line sets or as an OMM in CSV."""

import csv
import io
import math
import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from ccconsole.formats.elements.lines import checksum
from ccconsole.formats.elements.records import RANGES, REVOLUTION_A_DAY_RAD_S, ElementSet
from ccconsole.formats.values import iso, object_id

_ALPHA_5 = {object_id(f"{letter}0000")[:2]: letter for letter in map(chr, range(65, 91)) if letter not in "IO"}


def to_lines(sets: Iterable[ElementSet]) -> str:
    """Rounded to the digits that the lines have. Raises ValueError for an id that Alpha-5 cannot hold."""
    return "".join(f"{elements.name}\n{_closed(_first(elements))}\n{_closed(_second(elements))}\n" for elements in sets)


def to_csv(sets: Iterable[ElementSet]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["OBJECT_NAME", "OBJECT_ID", "NORAD_CAT_ID", "EPOCH", *RANGES])
    for elements in sets:
        texts = (re.sub(r"^(?=[-+=@])", "'", cell or "") for cell in (elements.name, elements.designator, elements.id))
        writer.writerow(
            [*texts, iso(elements.epoch).removesuffix("Z"), *(f"{number:.12g}" for number in _numbers(elements))]
        )
    return text.getvalue()


def _numbers(elements: ElementSet) -> list[float]:
    angles = elements.inclination_rad, elements.node_rad, elements.perigee_argument_rad, elements.mean_anomaly_rad
    motion = elements.mean_motion_rad_s / REVOLUTION_A_DAY_RAD_S
    return [motion, elements.eccentricity, *(math.degrees(angle) % 360 for angle in angles), elements.bstar]


def _number(id: str) -> str:
    if not re.fullmatch("[0-9]+", id) or int(id) > 339999:
        raise ValueError(f"the id {id} does not fit in a two-line set; write an OMM")
    return id.zfill(5) if len(id) <= 5 else _ALPHA_5[id[:2]] + id[2:]


def _first(elements: ElementSet) -> str:
    day = (elements.epoch - datetime(elements.epoch.year, 1, 1, tzinfo=UTC)) / timedelta(1) + 1
    launch = re.fullmatch(r"\d\d(\d\d)-(\d{3}[A-Z]{1,3})", elements.designator or "")
    mantissa, power = f"{elements.bstar: .4e}".split("e")
    drag = f"{mantissa.replace('.', '')}{int(power) + 1:+d}" if abs(elements.bstar) >= 1e-10 else " 00000+0"
    designator = "".join(launch.groups()) if launch else ""
    return (
        f"1 {_number(elements.id)}U {designator:<8} {elements.epoch:%y}{day:012.8f}  .00000000  00000+0 {drag} 0  999"
    )


def _second(elements: ElementSet) -> str:
    motion, eccentricity, inclination, node, argument, anomaly, _ = _numbers(elements)
    shape = f"{inclination:8.4f} {node:8.4f} {round(eccentricity * 1e7):07d} {argument:8.4f}"
    return f"2 {_number(elements.id)} {shape} {anomaly:8.4f} {motion:11.8f}    1"


def _closed(line: str) -> str:
    return f"{line}{checksum(line)}"
