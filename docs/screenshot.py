"""A terminal's screen as a small SVG that needs no other file.

Textual's own export links to a web font. Here braille, bars and rules are shapes, so they line up in any font.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from html import escape
from itertools import groupby

from textual.strip import Strip

WIDTH, HEIGHT = 9, 18  # of a cell
_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))  # column and row of each braille bit
_ARMS = {"l": "h-5", "r": "h5", "u": "v-9", "d": "v9"}
_RULES = dict(zip("─│┌┐└┘├┤┬┴┼", ("lr", "ud", "rd", "ld", "ru", "lu", "udr", "udl", "lrd", "lru", "lrud"), strict=True))
_PIECES = re.compile(r"[!-~]+(?: [!-~]+)*|\S")  # a run of ASCII words, or any other character alone
_STYLE = (
    "text{font:15px 'DejaVu Sans Mono',Menlo,Consolas,monospace}.b{font-weight:bold}"
    ".dots{stroke-width:2.6;stroke-linecap:round}"
)


def svg(strips: Sequence[Strip]) -> str:
    runs = [(x, y, *rest) for y, strip in enumerate(strips) for x, *rest in _runs(strip)]
    ((ground, _),) = Counter(back for _, _, text, _, back, _ in runs for _ in text).most_common(1)
    paths: defaultdict[str, list[str]] = defaultdict(list)  # by their attributes
    behind = []
    words = []
    for x, y, text, colour, back, bold in runs:
        if back != ground:
            behind.append(f'<path fill="{back}" d="M{x} {y * HEIGHT}h{len(text) * WIDTH}v{HEIGHT}H{x}z"/>')
        for piece in _PIECES.finditer(text):
            left = x + piece.start() * WIDTH
            if shape := _shape(piece[0], left, y * HEIGHT):
                paths[f'{shape[0]}="{colour}"'].append(shape[1])
            else:
                place = f'x="{left}" y="{y * HEIGHT + 14}" textLength="{len(piece[0]) * WIDTH}"'
                weight = ' class="b"' if bold else ""
                words.append(f'<text {place} fill="{colour}"{weight}>{escape(piece[0], quote=False)}</text>')
    width = strips[0].cell_length * WIDTH + 16
    height = len(strips) * HEIGHT + 16
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-8 -8 {width} {height}" width="{width}" height="{height}">',
        f"<style>{_STYLE}</style>",
        f'<rect x="-8" y="-8" width="{width}" height="{height}" rx="6" fill="{ground}"/>',
        f'<g shape-rendering="crispEdges">{"".join(behind)}</g>',
        *(f'<path {attributes} d="{"".join(parts)}"/>' for attributes, parts in paths.items()),
        *words,
        "</svg>\n",
    ]
    return "\n".join(lines)


def _runs(strip: Strip) -> Iterator[tuple[int, str, str, str, bool]]:
    """Each stretch of one look: its x, text, colour, background, and whether it is bold."""

    def look(segment):
        style = segment.style
        colours = [each.get_truecolor().hex if each else "none" for each in (style.color, style.bgcolor)]
        return *(colours[::-1] if style.reverse else colours), bool(style.bold)

    x = 0
    for key, segments in groupby(strip, look):
        text = "".join(segment.text for segment in segments)
        yield x, text, *key
        x += len(text) * WIDTH


def _shape(piece: str, x: int, y: int) -> tuple[str, str] | None:
    """How the character is painted, and its path. None for text."""
    code = ord(piece[0])
    if 0x2800 <= code <= 0x28FF:
        dots = (dot for bit, dot in enumerate(_DOTS) if code >> bit & 1)
        return 'class="dots" stroke', "".join(f"M{x + 2 + 4.5 * i:g} {y + 2 + 4.5 * j:g}h0" for i, j in dots)
    if 0x2581 <= code <= 0x2588:
        return "fill", f"M{x} {y + HEIGHT - 1}v-{2 * (code - 0x2580)}h{WIDTH - 1}V{y + HEIGHT - 1}z"
    if piece in _RULES:
        return "stroke", "".join(f"M{x + 4.5} {y + 9.5}{_ARMS[arm]}" for arm in _RULES[piece])
    return None
