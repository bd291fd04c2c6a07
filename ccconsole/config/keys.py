"""How a configuration key is declared.

A table of ccconsole.toml is a frozen dataclass, and each of its keys is a field made by `key`. Reading, the defaults
and the commented file that `ccconsole init` writes all follow from that one declaration.
"""

import json
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import MISSING, dataclass, field, fields
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from ccconsole.config.toml import Reader, TomlTable, list_of

T = TypeVar("T")

_COMMENT_WIDTH = 117


@dataclass(frozen=True)
class Key:
    reader: Reader
    help: str
    default: object  # as TOML would give it; None where there is none
    example: str | None  # TOML text
    name: str | None
    required: bool
    entries: type | None


def key(
    reader: Reader,
    default: object = None,
    help: str = "",
    *,
    example: str | None = None,
    name: str | None = None,
    required: bool = False,
    secret: bool = False,
    entries: type | None = None,
) -> Any:
    """A dataclass field that is a configuration key.

    `default` is written as in the file, such as "6h". A key with no `help` shares that of the key before it. `name` is
    the key's name where it is not the field's. With `entries`, the value is a list of tables of that dataclass.
    """
    declared = Key(reader, help, default, example, name, required, entries)
    if required:
        value = MISSING
    elif default is None:
        value = None
    else:
        value = reader(default)
    return field(default=value, repr=not secret, metadata={"key": declared})


def table_list(entries: type, help: str, example: str) -> Any:
    """A key whose value is a list of tables."""
    return key(list_of(lambda entry: entry), [], help, example=example, entries=entries)


@cache
def keys_of(kind: Any) -> dict[str, tuple[str, Key]]:
    """For each key's name, the field's name and the declaration."""
    declared = {member.name: member.metadata["key"] for member in fields(kind) if "key" in member.metadata}
    return {each.name or attribute: (attribute, each) for attribute, each in declared.items()}


def given_values(table: TomlTable, kind: Any, others: Iterable[str] = ()) -> dict[str, Any]:
    """The values that the table gives, by field name. `others` are keys of the table that are read elsewhere."""
    keys = keys_of(kind)
    readers: dict[str, Reader | None] = dict.fromkeys(others)
    readers.update({name: declared.reader for name, (_, declared) in keys.items()})
    written = table.read(readers)
    if missing := [name for name, (_, declared) in keys.items() if declared.required and name not in written]:
        raise table.own_error(f"{' and '.join(missing)} must be given")
    values = {}
    for name, value in written.items():
        attribute, declared = keys[name]
        if declared.entries:
            value = tuple(_entry(table, name, declared.entries, content) for content in value)
        elif isinstance(value, Path):
            value = table.path.parent / value
        values[attribute] = value
    return values


def read_table(table: TomlTable, kind: type[T], others: Iterable[str] = (), **fixed: Any) -> T:
    """The table as its dataclass. `fixed` has values for the fields that it does not give."""
    return kind(**fixed | given_values(table, kind, others))


def _entry(parent: TomlTable, name: str, kind: Any, content: object) -> object:
    if not isinstance(content, dict):
        needed = ", ".join(f"{each} = ..." for each, (_, declared) in keys_of(kind).items() if declared.required)
        raise parent.error(name, f"expected a list such as [{{ {needed} }}]")
    return read_table(TomlTable(parent.path, parent.text, (*parent.name, name), content), kind)


def commented(kind: Any, examples: bool) -> Iterator[str]:
    """The table's keys as comment lines: at their defaults, or with `examples` as an example to copy."""
    for name, (_, declared) in keys_of(kind).items():
        default = None if declared.default is None else _as_toml(declared.default)
        if declared.help:
            yield from comment(declared.help)
        if declared.example and examples:
            yield f"# {name} = {declared.example}"
        elif default is not None:
            yield f"# {name} = {default}"
        elif declared.example:
            yield f"##   {name} = {declared.example}"


def comment(text: str) -> list[str]:
    return [f"## {line}" for line in textwrap.wrap(text, _COMMENT_WIDTH)]


def _as_toml(value: object) -> str:
    return json.dumps(value).replace("e-0", "e-").replace("0.0001", "1e-4")
