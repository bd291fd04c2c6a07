"""Colour themes. Views name roles, such as `red` or `muted`; a theme file gives each its style."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rich.color import Color, ColorParseError
from rich.errors import StyleSyntaxError
from rich.style import Style
from rich.theme import Theme

from ccconsole.config import toml
from ccconsole.errors import UsageError
from ccconsole.formats.text import quote

_PACKAGE = Path(__file__).parents[1]
BUILT_IN = _PACKAGE / "themes" if (_PACKAGE / "themes").is_dir() else _PACKAGE.parent / "themes"  # wheel, checkout
TERMINAL = "16-colour"
ROLES = (
    *("red", "amber", "unknown", "green", "red_badge", "amber_badge", "unknown_badge"),
    *("muted", "heading", "strong", "warning", "bar", "cursor", "choice", "shade"),
    *(f"series{number}" for number in range(1, 7)),
)
_FRAME = ("background", "foreground", "panel", "accent")


@dataclass(frozen=True)
class Palette:
    name: str
    dark: bool
    frame: dict[str, Color]
    styles: dict[str, Style]

    @property
    def rich(self) -> Theme:
        return Theme(self.styles)


def available(folder: Path) -> dict[str, Path]:
    """The built-in themes, and the user's own in `folder`, which go before them."""
    return {path.stem: path for place in (BUILT_IN, folder) for path in sorted(place.glob("*.toml"))}


def for_terminal(color_system: str | None) -> str:
    """What `auto` stands for."""
    if color_system not in ("truecolor", "256"):
        return TERMINAL
    return "light" if os.environ.get("COLORFGBG", "").rpartition(";")[2] in ("7", "15") else "dark"


def load(name: str, folder: Path) -> Palette:
    themes = available(folder)
    path = themes.get(name) or themes.get(name.lower().replace("color", "colour").removesuffix("-safe"))
    if path is None:
        raise UsageError(f"there is no theme {quote(name)}; the themes are auto, {', '.join(themes)}")
    return _read(path)


def _read(path: Path) -> Palette:
    """What a file leaves out comes from its `base`, which is `dark` unless it says otherwise."""
    table = toml.TomlTable.load(path)
    bases = toml.one_of({theme_file.stem: theme_file for theme_file in sorted(BUILT_IN.glob("*.toml"))})
    top = table.read({"base": bases, "dark": toml.switch, "styles": None, **dict.fromkeys(_FRAME, _colour)})
    styles = table.child("styles").read(dict.fromkeys(ROLES, _style))
    frame = {key: top[key] for key in _FRAME if key in top}
    base_path = top.get("base", BUILT_IN / "dark.toml")
    if base_path == path:
        return Palette(path.stem, top["dark"], frame, styles)
    base = _read(base_path)
    return Palette(path.stem, top.get("dark", base.dark), base.frame | frame, base.styles | styles)


def _colour(value: Any) -> Color:
    try:
        return Color.parse(toml.text(value))
    except ColorParseError:
        raise UsageError(f'{quote(value)} is not a colour; expected one like "#14171c" or "cyan"') from None


def _style(value: Any) -> Style:
    try:
        return Style.parse(toml.text(value))
    except StyleSyntaxError:
        raise UsageError(f'{quote(value)} is not a style; expected one like "bold #ff6b6b on black"') from None
