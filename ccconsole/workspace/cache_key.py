"""Cache keys: digests of the code and the settings behind a cached result. When its key changes, a result is redone."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from hashlib import blake2b
from importlib.util import find_spec
from pathlib import Path

from ccconsole.assessment.records import Choices
from ccconsole.config.policy import Policy
from ccconsole.config.spacecraft import Fleet

# Packages and modules, from the top of ccconsole.
ASSESSMENT_CODE = ("astro", "probability", "formats", "config", "assessment", "store/codec.py")
ROW_CODE = (
    "events",
    "maneuvers",
    "store",
    "workspace/event_reader.py",
    "workspace/event_cache.py",
    "workspace/burn_records.py",
    "workspace/view.py",
)

_ROOT = Path(__file__).parents[1]
_VERSION_FILES = {"numpy": "version.py", "scipy": "version.py", "astropy_iers_data": "_version.py"}

# A string is matched whole, so that a `#` inside it is not taken for a comment.
_LONG_STRING = rb'"""[^"\\]*+(?:(?:\\.|"(?!""))[^"\\]*+)*+"""' + rb"|'''.*?'''"
_SHORT_STRING = rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"' + rb"|'[^'\\]*+(?:\\.[^'\\]*+)*+'"
_CODE = rb"""(?:[^"'#]++|(?!"{3}|'{3})(?:%s))*+""" % _SHORT_STRING
_CODE_THEN_TOKEN = re.compile(rb"(%s)(%s|#[^\n]*|.|\Z)" % (_CODE, _LONG_STRING), re.DOTALL)


def assessment_key(policy: Policy) -> str:
    """The key of the messages' assessments, before `with_choices`."""
    return _digest(_installed(ASSESSMENT_CODE), _libraries(), policy)


def with_choices(key: str, choices: Choices) -> str:
    """The key of one message's assessment, which also depends on its event's HBR and primary."""
    return f"{key} {choices.hbr_m} {choices.primary_id}"


def row_key(assessments: str, fleet: Fleet) -> str:
    """The key of the events' rows. A change to the configured burns outdates only the rows that it bears on."""
    satellites = sorted((name, repr(replace(spacecraft, regular_burns=()))) for name, spacecraft in fleet.items())
    return _digest(assessments, _installed(ROW_CODE), satellites)


def fingerprint(root: Path, parts: Iterable[str]) -> str:
    """A digest of the code of these packages and modules. It imports none of them."""
    digest = blake2b(digest_size=8)
    for part in parts:
        for path in _modules(os.path.join(root, part)):
            with open(path, "rb", buffering=0) as module:
                digest.update(code_of(module.readall()))
    return digest.hexdigest()


def _modules(path: str) -> Iterator[str]:
    """The source files of a package, in order, or the one module. `Path.rglob` takes several times as long."""
    if path.endswith(".py"):
        yield path
    elif os.path.isdir(path) and not path.endswith("__pycache__"):
        for name in sorted(os.listdir(path)):
            yield from _modules(os.path.join(path, name))


def code_of(source: bytes) -> bytes:
    """Python source without its comments, docstrings and blank lines. `ast.parse` would slow every start."""
    kept: list[bytes] = []
    code = b""  # since the last long string that was kept
    for before, token in _CODE_THEN_TOKEN.findall(source):
        code += before
        if token.startswith(b"#"):
            continue
        if token.startswith(b'"""') and _opens_a_block(code, at_top=not kept):
            continue
        kept += (_without_blank_lines(code), token)
        code = b""
    return b"".join(kept).strip()


def _opens_a_block(code: bytes, at_top: bool) -> bool:
    """Whether a string after this code is the first statement of a module, class or function."""
    last = code.rstrip()
    if not last:
        return at_top
    return last.endswith(b":") and b"\n" in code[len(last) :]


def _without_blank_lines(code: bytes) -> bytes:
    if b"\n" not in code:
        return code
    first, *middle, last = code.split(b"\n")
    return b"\n".join((first.rstrip(), *filter(None, map(bytes.rstrip, middle)), last))


def _digest(*parts: object) -> str:
    return blake2b(repr(parts).encode(), digest_size=8).hexdigest()


@cache
def _installed(parts: tuple[str, ...]) -> str:
    return fingerprint(_ROOT, parts)


@cache
def _libraries() -> list[bytes]:
    """The files that state the libraries' versions. Importing the libraries would slow every start."""
    found = []
    for library, name in _VERSION_FILES.items():
        spec = find_spec(library)
        if spec and spec.origin and (path := Path(spec.origin).with_name(name)).exists():
            found.append(path.read_bytes())
    return found
