"""What an object is, and which break-up it comes from, by its stated type and its catalogue name."""

import re

_KINDS = ("PAYLOAD", "ROCKET BODY", "DEBRIS")
_DEBRIS = re.compile(r"(?:^|[\s_-])DEB(?:RIS)?\b")
_ROCKET_BODY = re.compile(r"\b(?:R/B|AKM|PKM)\b")


def object_type(stated: str | None, name: str) -> str:
    """`payload`, `rocket body`, `debris`, `other` or `unknown`. The name counts where no type is stated."""
    if stated in _KINDS:
        return stated.lower()
    if _DEBRIS.search(name.upper()):
        return "debris"
    if _ROCKET_BODY.search(name.upper()):
        return "rocket body"
    return "unknown" if stated in (None, "UNKNOWN", "TBA") else "other"


def debris_family(name: str) -> str:
    """The parent that a fragment is named for: FENGYUN 1C for `FENGYUN 1C DEB`, also where it is `Fengyun-1C`."""
    parent, *rest = _DEBRIS.split(name.upper(), 1)
    return (" ".join(re.split(r"[\s_-]+", parent)).strip() if rest else "") or "unnamed"
