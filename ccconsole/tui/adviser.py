"""The search for the cheapest burn, on a thread of its own, so that a pane is drawn without waiting for it."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")
Work = Callable[[Callable[[], None]], T]  # it is given a checkpoint, which raises once the answer is not wanted

_GLANCE_S = 0.02  # a search that ends within this is never shown as pending


class _Asked(NamedTuple):
    subject: object
    question: object
    answer: Future[Any]


class Adviser:
    """One search at a time: a new question ends the search for the last."""

    def __init__(self, redraw: Callable[[], object]) -> None:
        self._redraw = redraw
        self._asked: _Asked | None = None

    def ask(self, subject: object, question: object, work: Work[T], patient: bool = False) -> T | None:
        """None while the search goes on; the pane is drawn again when it ends."""
        asked = self._asked
        if asked is None or asked.subject is not subject or asked.question != question:
            asked = self._asked = _Asked(subject, question, Future())
            threading.Thread(target=self._search, args=(asked, work), name="search", daemon=True).start()
            wait([asked.answer], _GLANCE_S)
        return asked.answer.result() if patient or asked.answer.done() else None

    @property
    def is_idle(self) -> bool:
        return (asked := self._asked) is None or asked.answer.done()

    def stop(self) -> None:
        self._asked = None

    def _search(self, asked: _Asked, work: Work[Any]) -> None:
        def checkpoint() -> None:
            if self._asked is not asked:
                raise CancelledError

        try:
            asked.answer.set_result(work(checkpoint))
        except Exception as error:
            asked.answer.set_exception(error)
        if self._asked is asked:
            self._redraw()
