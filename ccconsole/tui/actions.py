"""The one registry behind the keys, the footer, the help and the command palette."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

Method = TypeVar("Method", bound=Callable[..., Any])

_SPELLING = {"escape": "Esc", "pageup": "PgUp", "pagedown": "PgDn", "f1": "F1"}


@dataclass(frozen=True)
class Action:
    keys: tuple[str, ...]  # a printable key is its character; the others go by Textual's names
    help: str
    hint: str  # a word or two for the footer; empty to stay out of it
    asks: bool  # it may open a dialog, so the keys typed after it wait for it
    run: Callable[..., Any]
    when: Callable[..., object] | None

    @property
    def applies(self) -> bool:
        return self.when is None or bool(self.when())

    @property
    def spelled(self) -> str:
        return " ".join(map(spell, self.keys))


def action(
    keys: str, help: str, hint: str = "", asks: bool = False, when: Callable[[Any], object] | None = None
) -> Callable[[Method], Method]:
    """Put a method on these keys (spaced). With no keys it is in the palette alone. `when` is given the object."""

    def register(method: Method) -> Method:
        method.__dict__["action"] = Action(tuple(keys.split()), help, hint, asks, method, when)
        return method

    return register


def actions_of(owner: object) -> list[Action]:
    """Bound to the object, in the order in which its classes define them."""
    members = {name: member for kind in type(owner).__mro__[::-1] for name, member in vars(kind).items()}
    found = [each for member in members.values() if isinstance(each := getattr(member, "action", None), Action)]
    return [replace(each, run=partial(each.run, owner), when=each.when and partial(each.when, owner)) for each in found]


def on_key(actions: Iterable[Action], key: str) -> Action | None:
    return next((each for each in actions if key in each.keys and each.applies), None)


def hints(actions: Iterable[Action]) -> list[tuple[str, str]]:
    """The key and the words of each action that belongs in the footer now."""
    return [(each.keys[0], each.hint) for each in actions if each.hint and each.applies]


def spell(key: str) -> str:
    return _SPELLING.get(key) or (key if len(key) == 1 else key.title())
