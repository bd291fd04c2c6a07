"""The `@action` decorator, which binds a method to keys. The footer, the help and the palette are made from it.

Textual's own bindings are not used. They run on the screen thread, and most of these actions read the store or compute.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

Method = TypeVar("Method", bound=Callable[..., Any])
Hint = tuple[str, str]  # a key, and its words in the footer

# These go to the table until the event is opened, and then to its pane.
MOVEMENT_KEYS = frozenset(
    ["up", "down", "left", "right", "j", "k", "h", "l", "g", "G", "home", "end", "pageup", "pagedown", "enter"]
)

MOVEMENT_HELP = (
    ("Arrows h j k l", "Move in the table, or in the pane once the event is opened"),
    ("PgUp PgDn", "Move by a page"),
    ("g G Home End", "Move to the start, or to the end"),
)

_SPELLING = {"escape": "Esc", "pageup": "PgUp", "pagedown": "PgDn", "f1": "F1"}


@dataclass(frozen=True)
class Action:
    keys: tuple[str, ...]  # a printable key is its character; the others have Textual's names
    help: str
    hint: str  # a word or two for the footer; empty to stay out of it
    opens_dialog: bool  # the keys typed after it wait until it has run
    run: Callable[..., Any]
    when: Callable[..., object] | None

    @property
    def applies(self) -> bool:
        return self.when is None or bool(self.when())

    @property
    def only_moves(self) -> bool:
        """Whether it moves a cursor or scrolls. The help lists such keys once for all panes."""
        return bool(self.keys) and MOVEMENT_KEYS.issuperset(self.keys) and "enter" not in self.keys

    @property
    def spelled(self) -> str:
        return " ".join(map(spell, self.keys))


def action(
    keys: str, help: str, hint: str = "", *, opens_dialog: bool = False, when: Callable[[Any], object] | None = None
) -> Callable[[Method], Method]:
    """Bind a method to keys, separated by spaces. With no keys, it is only in the palette.

    `when` is given the method's object, and says whether the action applies now.
    """

    def register(method: Method) -> Method:
        method.__dict__["action"] = Action(tuple(keys.split()), help, hint, opens_dialog, method, when)
        return method

    return register


def actions_of(owner: object) -> list[Action]:
    """The object's actions, bound to it, in the order in which its classes define them."""
    members: dict[str, object] = {}
    for owner_class in reversed(type(owner).__mro__):
        members.update(vars(owner_class))
    bound = []
    for member in members.values():
        declared = getattr(member, "action", None)
        if isinstance(declared, Action):
            when = partial(declared.when, owner) if declared.when else None
            bound.append(replace(declared, run=partial(declared.run, owner), when=when))
    return bound


def action_for(actions: Iterable[Action], key: str) -> Action | None:
    return next((action for action in actions if key in action.keys and action.applies), None)


def hints(actions: Sequence[Action]) -> list[Hint]:
    """The actions that belong in the footer now. Where two share a key, only the one that the key runs."""
    hinted = (action for action in actions if action.hint)
    return [(action.keys[0], action.hint) for action in hinted if action_for(actions, action.keys[0]) is action]


def spell(key: str) -> str:
    """The key as the screen and the manual write it."""
    if len(key) == 1:
        return key
    return _SPELLING.get(key, key.title())
