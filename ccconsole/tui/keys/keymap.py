"""Every action of the console, and the base class of the groups of keys in this folder."""

from collections.abc import Callable, Iterable, Sequence

from ccconsole.tui.actions import MOVEMENT_KEYS, Action, action_for, actions_of
from ccconsole.tui.context import PaneContext
from ccconsole.tui.detail.controller import PaneController


class Keymap:
    """Finds and runs the action for a key, on the pane thread."""

    def __init__(self, context: PaneContext, panes: PaneController, navigation_actions: Sequence[Action]) -> None:
        self.context = context
        self.panes = panes
        self.navigation_actions = navigation_actions
        self.global_actions: list[Action] = []

    def load(self, groups: "Iterable[type[ActionGroup]]") -> None:
        self.global_actions = [action for group in groups for action in actions_of(group(self))]

    def may_open_dialog(self, key: str, pane_number: int) -> bool:
        """For the screen thread. While the actions are not loaded yet, any key but a movement key may."""
        pane = self.panes.loaded_pane(pane_number)
        if (pane is None or not self.global_actions) and key not in MOVEMENT_KEYS:
            return True
        actions = [*self.global_actions, *(pane.actions() if pane else [])]
        return any(action.opens_dialog and key in action.keys for action in actions)

    def press(self, key: str, fallback: Callable[[], object] | None = None) -> None:
        """`fallback` runs on the screen thread if no action takes the key."""
        if key == "escape" and self.context.go_back():
            return
        action = action_for(self.global_actions, key) or action_for(self.panes.actions(), key)
        if action:
            action.run()
        elif fallback:
            if key in MOVEMENT_KEYS and not self.panes.is_drawn:  # there must be a page before it can be scrolled
                self.draw()
            self.context.send(fallback)

    def draw(self) -> None:
        self.panes.draw(self.global_actions)


class ActionGroup:
    """The keys of one feature: its methods with `@action`."""

    def __init__(self, keymap: Keymap) -> None:
        self.keymap = keymap
        self.context = keymap.context
        self.workspace = keymap.context.workspace

    def has_event(self) -> bool:
        return self.context.event_id is not None
