"""The manual's table of JSON records has every declared record, with just its keys."""

import pkgutil
import re
from importlib import import_module
from typing import is_typeddict

from ccconsole.export import records
from tests.docs.pages import rows, spans, text


def declared():
    """The keys of each record, by its name in the manual: `OtherEventRecord` is "other event"."""
    found = {}
    for module in pkgutil.iter_modules(records.__path__, f"{records.__name__}."):
        for name, value in vars(import_module(module.name)).items():
            if is_typeddict(value) and not name.startswith("_"):
                words = re.findall("[A-Z][a-z]+", name.removesuffix("Record"))
                found[" ".join(words).lower()] = sorted(value.__annotations__)
    return found


def documented():
    """A row may start with "those of a RECORD", which "less KEYS;" may follow."""
    found = {}
    for name, cell in rows(text("docs/json.md"), "Record"):
        assert name not in found, f"{name} is listed twice"
        keys = []
        if start := re.match(r"those of an? ([a-z ]+?)(?: less (.*?);|,| \()", cell):
            keys = list(found[start[1]])
            for key in spans(start[2] or ""):
                keys.remove(key)
            cell = cell[start.end() :]
        found[name] = sorted(keys + spans(cell))
    return found


def test_every_record_is_listed_with_its_keys():
    assert documented() == declared()
