"""Gives each key to its owner: the open dialog, navigation on the screen thread, or an action on the pane thread.

Over a slow link, `d`, `w`, Enter can arrive together, before the pane thread has made the menu that `d` opens. Textual
would give `w` and Enter to the widget that has the focus at that moment, and Enter might select a burn. So after a key
that may open a dialog, later keys wait in `typed_ahead` until its action has run.
"""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import assert_never

from ccconsole.tui.actions import MOVEMENT_KEYS, action_for
from ccconsole.tui.background import Job
from ccconsole.tui.bars.bar import KeyOrClick, MenuClick, SortClick
from ccconsole.tui.dialogs.dialog import Dialog
from ccconsole.tui.dialogs.filter import FilterDialog
from ccconsole.tui.dialogs.live_page import LivePageDialog
from ccconsole.tui.keys.keymap import Keymap
from ccconsole.tui.keys.navigation import Navigation
from ccconsole.tui.layout import ScreenLayout

QUIT_KEYS = ("ctrl+c", "ctrl+q")  # these never wait, and no dialog takes them
_PANE_KEYS = tuple("123456789")


class Keyboard:
    def __init__(self, areas: ScreenLayout, navigation: Navigation, keymap: Keymap, wake: Callable[[], None]) -> None:
        self._areas = areas
        self._navigation = navigation
        self._keymap = keymap
        self._wake = wake  # called from the pane thread when `must_wait` ends
        self.dialog: Dialog | None = None
        self._waiting_dialogs: deque[Dialog] = deque()
        self.typed_ahead: deque[KeyOrClick] = deque()
        self._last_job: Job[object] | None = None
        self._last_may_open_dialog = False

    @property
    def must_wait(self) -> bool:
        return self._last_may_open_dialog and self._is_job_running

    @property
    def _is_job_running(self) -> bool:
        return self._last_job is not None and not self._last_job.done.is_set()

    async def press(self, key: KeyOrClick) -> None:
        match key:
            case SortClick():
                if self.dialog is None:
                    self._navigation.sort(key.column)
            case MenuClick():
                if self.dialog and (then := self.dialog.choose(key.index)):
                    await self._close(self.dialog, then)
            case str():
                if self.dialog and key not in QUIT_KEYS:
                    await self._press_in_dialog(self.dialog, key)
                else:
                    self._press_on_screen(key)
            case _:
                assert_never(key)

    def _press_on_screen(self, key: str) -> None:
        keymap = self._keymap
        pane_first = partial(keymap.press, key, partial(self._navigate, key))
        if key == "escape" and (keymap.context.can_go_back or self._is_job_running):
            self._run_on_pane_thread(pane_first, may_open_dialog=True)
        elif self._areas.opened and key in MOVEMENT_KEYS:
            self._run_on_pane_thread(pane_first, keymap.may_open_dialog(key, self._areas.pane))
        elif not self._navigate(key):
            self._run_on_pane_thread(partial(keymap.press, key), keymap.may_open_dialog(key, self._areas.pane))

    def _run_on_pane_thread(self, work: Callable[[], object], may_open_dialog: bool) -> None:
        on_done = (lambda _: self._wake()) if may_open_dialog else None
        self._last_job = self._keymap.context.background.on_pane_thread(work, on_done)
        self._last_may_open_dialog = may_open_dialog

    def _navigate(self, key: str) -> bool:
        """Returns whether it was a navigation key."""
        if key in _PANE_KEYS:
            self._navigation.choose_pane(int(key) - 1)
            return True
        action = action_for(self._keymap.navigation_actions, key)
        if action:
            action.run()
        return action is not None

    async def open(self, dialog: Dialog) -> None:
        """It waits for an open dialog to close, so that a late result does not discard what is being typed."""
        if self.dialog:
            self._waiting_dialogs.append(dialog)
            return
        self.dialog = dialog
        self._areas.dialogs.display = True
        self._areas.dialogs.set_class(isinstance(dialog, FilterDialog), "low")
        self._areas.is_covered = isinstance(dialog, LivePageDialog)
        await self._areas.dialogs.mount(dialog)

    async def _press_in_dialog(self, dialog: Dialog, key: str) -> None:
        if key == "escape":
            dialog.cancel()
            await self._close(dialog, None)
        elif then := await dialog.press(key):
            await self._close(dialog, then)

    async def _close(self, dialog: Dialog, then: Callable[[], object] | None) -> None:
        self.dialog = None
        self._areas.dialogs.display = False
        self._areas.is_covered = False
        await dialog.remove()
        if then:
            self._run_on_pane_thread(then, may_open_dialog=True)
        if self._waiting_dialogs:
            await self.open(self._waiting_dialogs.popleft())
