"""What a cached result rests on. When any of it changes, the result is redone."""

from contextlib import suppress
from functools import cache
from hashlib import blake2b
from importlib.util import find_spec
from pathlib import Path

from ccconsole.assessment.records import Choices

_PACKAGES = ("astro", "probability", "formats", "config", "assessment", "events", "maneuvers")
_VERSION_FILES = {"numpy": "version.py", "scipy": "version.py", "astropy_iers_data": "_version.py"}


def basis_of(*settings: object) -> str:
    return blake2b(repr((_installed(), settings)).encode(), digest_size=8).hexdigest()


def basis_with(basis: str, choices: Choices) -> str:
    return f"{basis} {choices.hbr_m} {choices.primary_id}"


def fingerprint(root: Path) -> str:
    """Of the code that reads and assesses, and of its libraries' versions. Nothing is imported for it."""
    files = [path for package in _PACKAGES for path in sorted((root / package).rglob("*.py"))]
    for library, name in _VERSION_FILES.items():
        if (spec := find_spec(library)) and spec.origin:
            files.append(Path(spec.origin).with_name(name))
    digest = blake2b(digest_size=8)
    for path in files:
        with suppress(FileNotFoundError):
            digest.update(path.read_bytes())
    return digest.hexdigest()


@cache
def _installed() -> str:
    return fingerprint(Path(__file__).parents[1])
