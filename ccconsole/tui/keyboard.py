"""Whose key it is: an open dialog's, the screen's, or that of a pane or a tool on the worker."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

from ccconsole.tui.actions import on_key
from ccconsole.tui.bench import MOVES, Bench
from ccconsole.tui.dialogs.dialog import DialogBox
from ccconsole.tui.dialogs.filter import FilterBox
from ccconsole.tui.navigation import Navigation
from ccconsole.tui.requests import Request
from ccconsole.tui.view import View
from ccconsole.tui.worker import Worker

AT_ONCE = ("ctrl+c", "ctrl+q")


class Keyboard:
    """After a key that may open a dialog, later keys wait their turn, so that none lands in the wrong place."""

    def __init__(
        self,
        view: View,
        navigation: Navigation,
        bench: Bench,
        worker: Worker,
        send: Callable[[Request | DialogBox], None],
    ) -> None:
        self._view = view
        self._navigation = navigation
        self._bench = bench
        self._worker = worker
        self._send = send
        self.dialog: DialogBox | None = None
        self._waiting: list[DialogBox] = []
        self.typed: deque[str] = deque()
        self._handed: Future[None] | None = None
        self._asks = False

    @property
    def must_wait(self) -> bool:
        return self._asks and self._is_handing

    @property
    def _is_handing(self) -> bool:
        return self._handed is not None and not self._handed.done()

    async def press(self, key: str) -> None:
        to_pane = partial(self._bench.press, key, partial(self.navigate, key))
        if self.dialog and key not in AT_ONCE:
            await self._press_in_dialog(self.dialog, key)
        elif key == "escape" and (self._bench.study.is_aside or self._is_handing):
            self._hand_over(to_pane, asks=True)
        elif self._view.opened and key in MOVES:
            self._hand_over(to_pane, self._bench.may_ask(key, self._view.pane))
        elif not self.navigate(key):
            self._hand_over(partial(self._bench.press, key), self._bench.may_ask(key, self._view.pane))

    def _hand_over(self, job: Callable[[], object], asks: bool) -> None:
        self._handed = self._worker.do(job)
        self._asks = asks
        if asks:
            self._handed.add_done_callback(lambda _: self._send(lambda: None))

    def navigate(self, key: str) -> bool:
        """Besides keys, there are a few words for clicks and for requests."""
        word, _, argument = key.partition(" ")
        if word == "sort":
            self._navigation.sort(argument)
        elif word == "open":
            self._navigation.choose_pane(int(argument) - 1, opening=True)
        elif word == "unmark":
            self._navigation.unmark()
        elif len(key) == 1 and key in "123456789":
            self._navigation.choose_pane(int(key) - 1)
        elif found := on_key(self._bench.screen_actions, key):
            found.run()
        else:
            return False
        return True

    async def open(self, dialog: DialogBox) -> None:
        if self.dialog:  # what is being typed is not thrown away for a result that comes late
            self._waiting.append(dialog)
            return
        self.dialog = dialog
        self._view.dialogs.display = True
        self._view.dialogs.set_class(isinstance(dialog, FilterBox), "low")
        await self._view.dialogs.mount(dialog)

    async def _press_in_dialog(self, dialog: DialogBox, key: str) -> None:
        outcome = None if key == "escape" else await dialog.press(key)
        if key == "escape":
            dialog.cancel()
        elif outcome is None:
            return
        self.dialog = None
        self._view.dialogs.display = False
        await dialog.remove()
        if outcome:
            self._hand_over(outcome, asks=True)
        while self._waiting:
            self._send(self._waiting.pop(0))
