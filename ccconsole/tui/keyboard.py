"""Whose key it is: an open dialog's, the screen's, or that of a pane or a tool on the worker."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial

from ccconsole.tui.actions import on_key
from ccconsole.tui.bench import MOVES, Bench
from ccconsole.tui.dialogs.dialog import DialogBox
from ccconsole.tui.dialogs.filter import FilterBox
from ccconsole.tui.navigation import Navigation
from ccconsole.tui.view import View
from ccconsole.tui.worker import Worker

_PATIENCE_S = 3.0  # how long later keys wait for one that may open a dialog or change what they mean
_GLANCE_S = 0.02  # the same, for a key that is unlikely to


class Keyboard:
    def __init__(
        self, view: View, navigation: Navigation, bench: Bench, worker: Worker, send: Callable[[DialogBox], None]
    ) -> None:
        self._view, self._navigation, self._bench, self._worker, self._send = view, navigation, bench, worker, send
        self.dialog: DialogBox | None = None
        self._waiting: list[DialogBox] = []
        self._handed: Future[None] | None = None

    async def press(self, key: str) -> None:
        if self.dialog and key not in ("ctrl+c", "ctrl+q"):
            await self._press_in_dialog(self.dialog, key)
        elif key == "escape" and (self._bench.study.is_aside or (self._handed and not self._handed.done())):
            await self._hand_over(partial(self._bench.press, key, partial(self.navigate, key)), _PATIENCE_S)
        elif self._view.opened and key in MOVES:
            await self._hand_over(partial(self._bench.press, key, partial(self.navigate, key)), self._patience_s(key))
        elif not self.navigate(key):
            await self._hand_over(partial(self._bench.press, key), self._patience_s(key))

    def _patience_s(self, key: str) -> float:
        return _PATIENCE_S if self._bench.may_ask(key, self._view.pane) else _GLANCE_S

    async def _hand_over(self, job: Callable[[], object], patience_s: float) -> None:
        self._handed = self._worker.do(job)
        with suppress(TimeoutError):
            await asyncio.wait_for(asyncio.wrap_future(self._handed), patience_s)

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
        self.dialog, self._view.dialogs.display = dialog, True
        self._view.dialogs.set_class(isinstance(dialog, FilterBox), "low")
        await self._view.dialogs.mount(dialog)

    async def _press_in_dialog(self, dialog: DialogBox, key: str) -> None:
        outcome = None if key == "escape" else await dialog.press(key)
        if key == "escape":
            dialog.cancel()
        elif outcome is None:
            return
        self.dialog, self._view.dialogs.display = None, False
        await dialog.remove()
        if outcome:
            await self._hand_over(outcome, _PATIENCE_S)
        while self._waiting:
            self._send(self._waiting.pop(0))
