"""Converts a palette to a Textual theme, and Rich renderables to lines in the palette's colours."""

from rich.color import Color, ColorType
from rich.console import Console, RenderableType
from rich.segment import Segment
from rich.text import Text
from textual.strip import Strip
from textual.theme import Theme

from ccconsole.views.theme import Palette

_ANSI_NAMES = ("black", "red", "green", "yellow", "blue", "magenta", "cyan", "white")


def _css(colour: Color) -> str:
    if colour.is_default:
        return "ansi_default"
    if colour.type is ColorType.STANDARD and colour.number is not None:
        name = _ANSI_NAMES[colour.number % 8]
        return f"ansi_bright_{name}" if colour.number > 7 else f"ansi_{name}"
    return colour.get_truecolor().hex


def textual_theme(palette: Palette) -> Theme:
    frame = {name: _css(colour) for name, colour in palette.frame.items()}
    red = _css(palette.styles["red"].color or Color.default())
    amber = _css(palette.styles["amber"].color or Color.default())
    native = any(colour.startswith("ansi_") for colour in frame.values())
    return Theme(
        name="ccconsole",
        primary=frame["accent"],
        accent=frame["accent"],
        foreground=frame["foreground"],
        background=frame["background"],
        surface=frame["background"],
        panel=frame["panel"],
        error=red,
        warning=amber,
        dark=palette.dark,
        ansi=native,
        variables={"ansi-background": "ansi_default", "ansi-foreground": "ansi_default"},
    )


class LineRenderer:
    """Renders text whose styles are roles of the palette, such as "muted". Any thread may use it."""

    def __init__(self, palette: Palette) -> None:
        self._console = Console(
            theme=palette.rich, width=200, color_system="truecolor", markup=False, emoji=False, highlight=False
        )

    def line(self, text: Text) -> Strip:
        base = self._console.get_style(text.style)
        return Strip(Segment.apply_style(text.render(self._console), base)) if text.spans else self._plain(text)

    def _plain(self, text: Text) -> Strip:
        return Strip([Segment(text.plain, self._console.get_style(text.style))])

    def page(self, renderable: RenderableType, width: int) -> list[Strip]:
        options = self._console.options.update(width=max(width, 1), height=None)
        options.encoding = "utf-8"
        return [Strip(line) for line in self._console.render_lines(renderable, options, pad=False)]
