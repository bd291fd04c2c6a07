"""The [forces] table: the full force model, with which burns are verified and exported."""

from dataclasses import dataclass
from pathlib import Path

from ccconsole.config.keys import given_values, key
from ccconsole.config.toml import TomlTable, file_path, whole, within


@dataclass(frozen=True, slots=True)
class ForceSettings:
    gravity_file: Path | None = key(
        file_path,
        help="The gravity field is EGM96 to degree 4. For more, give an EGM or ICGEM file, by its path from here.",
        example='"egm96.gfc"',
    )
    gravity_degree: int = key(whole(2, 70), 21, "The degree to which that file is used.")
    f107: float = key(within(50, 400), 150, "The solar flux, its 81-day mean, and Ap.")
    f107_mean: float = key(within(50, 300), 150)
    ap: float = key(within(0, 400), 12)


def read_forces(table: TomlTable) -> ForceSettings:
    settings = ForceSettings(**given_values(table, ForceSettings))
    if settings.gravity_file is None and settings.gravity_degree != ForceSettings().gravity_degree:
        raise table.error("gravity_degree", "it needs gravity_file as well; the built-in field has degree 4")
    return settings
