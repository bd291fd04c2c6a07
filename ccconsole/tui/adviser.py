"""The search for the cheapest burn, on a thread of its own, so that a pane is drawn without waiting for it."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, NamedTuple, TypeVar

from ccconsole.cancellation import Cancelled, watching

T = TypeVar("T")

_GLANCE_S = 0.015  # a search that ends within this is never shown as pending
_PAUSE_S = 0.01


class _Asked(NamedTuple):
    subject: object
    question: object
    answer: Future[Any]


class Adviser:
    """One search at a time: a new question ends the search for the last. It pauses while the screen is busy."""

    def __init__(self, redraw: Callable[[], object], end: Callable[[], None]) -> None:
        self._redraw = redraw
        self._end = end
        self._asked: _Asked | None = None
        self._is_awaited = False
        self.is_screen_busy: Callable[[], bool] = lambda: False

    def ask(self, subject: object, question: object, work: Callable[[], T], patient: bool = False) -> T | None:
        """None while the search goes on; the pane is drawn again when it ends."""
        asked = self._asked
        self._is_awaited = True
        if asked is None or asked.subject is not subject or asked.question != question:
            asked = self._asked = _Asked(subject, question, Future())
            threading.Thread(target=self._search, args=(asked, work), name="search", daemon=True).start()
            wait([asked.answer], _GLANCE_S)
        wait([asked.answer], None if patient else 0)
        self._is_awaited = False
        return asked.answer.result() if asked.answer.done() else None

    @property
    def is_idle(self) -> bool:
        return (asked := self._asked) is None or asked.answer.done()

    def stop(self) -> None:
        self._asked = None

    def _search(self, asked: _Asked, work: Callable[[], object]) -> None:
        def give_way(_: str | None) -> None:
            while self._asked is asked and not self._is_awaited and self.is_screen_busy():
                time.sleep(_PAUSE_S)
            if self._asked is not asked:
                raise Cancelled

        try:
            with watching(give_way):
                asked.answer.set_result(work())
        except Exception as error:
            asked.answer.set_exception(error)
        if self._asked is asked:
            self._redraw()
        self._end()
