"""The manual's pages, taken apart."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = ["README.md", "inbox/README.md", *sorted(f"docs/{each.name}" for each in ROOT.glob("docs/*.md"))]
_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def prose(page):
    return _BLOCK.sub("", text(page))


def blocks(page, language):
    return [body for named, body in _BLOCK.findall(text(page)) if named == language]


def spans(written):
    """What stands in backticks."""
    return re.findall(r"`([^`\n]+)`", written)


def sections(page):
    """Each heading, with the text up to the next."""
    parts = re.split(r"^#+ (.*)$", prose(page), flags=re.MULTILINE)
    return list(zip(parts[1::2], parts[2::2], strict=True))


def rows(written, heading):
    """The cells of each row of the tables whose heading starts so."""
    tables = re.findall(rf"^\| {re.escape(heading)} \|.*\n\|-.*\n((?:\|.*\n)+)", written, re.MULTILINE)
    return [[cell.strip() for cell in line.split("|")[1:-1]] for table in tables for line in table.splitlines()]
