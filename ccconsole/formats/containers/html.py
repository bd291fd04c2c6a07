"""The text that a web page or an HTML mail shows."""

import html
import re

_PAGE = re.compile(r"<(?:!doctype\s+html|html|head|body|title|div|pre|table|h1|p|meta)[\s>]", re.IGNORECASE)
_PROLOGUE = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)?", re.DOTALL)
_TAG = re.compile(r"<(/?)([A-Za-z!?][\w:-]*+)[^<>]*+>")
_BLOCKS = frozenset({"br", "p", "div", "tr", "li", "pre", "table", "blockquote", "h1", "h2", "h3", "title", "hr"})


def is_page(text: str) -> bool:
    prologue = _PROLOGUE.match(text, 0, 2000)
    return bool(_PAGE.match(text, prologue.end() if prologue else 0))


def plain_text(page: str) -> str:
    """Blocks become lines, and the cells of a table row are separated by tabs."""
    pieces: list[str] = []
    position = 0
    hidden = False
    in_cell = False
    preformatted = False
    for tag in _TAG.finditer(page):
        piece = page[position : tag.start()]
        position = tag.end()
        if not hidden:
            pieces.append(piece if preformatted else piece.replace("\n", " "))
        opens = not tag[1]
        name = tag[2].lower()
        if name in ("style", "script"):
            hidden = opens
        elif name == "pre" or "white-space" in tag[0]:
            preformatted = opens
        elif name in ("td", "th"):
            in_cell = opens
            pieces.append("" if opens else "\t")
        if name in _BLOCKS and not (in_cell and name == "p" and _alone_in_cell(page, position, opens, pieces)):
            pieces.append("\n")
    pieces.append(page[position:])
    return html.unescape(re.sub(r"&#\d{9,}", "", "".join(pieces))).replace("\u00a0", " ")


def _alone_in_cell(page: str, position: int, opens: bool, pieces: list[str]) -> bool:
    """Whether this paragraph tag is at the edge of its cell, where it breaks no line."""
    if opens:
        return pieces[-2:-1] == [""] and not pieces[-1].strip()
    return page[position : position + 80].lstrip().lower().startswith(("</td", "</th"))
