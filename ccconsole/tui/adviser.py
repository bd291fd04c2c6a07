"""The search for the cheapest burn, on a thread of its own, so that a pane is drawn without waiting for it."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from typing import TYPE_CHECKING

from ccconsole.planning.settings import Request

if TYPE_CHECKING:
    from ccconsole.desk.case import Case
    from ccconsole.planning.advice import Advice
    from ccconsole.planning.burns import Planner

_GLANCE_S = 0.15  # a search that ends within this is never shown as pending


class Adviser:
    """One search at a time: a new question ends the search for the last."""

    def __init__(self, redraw: Callable[[], object]) -> None:
        self._redraw = redraw
        self._asked: tuple[Case, object, Future[Advice]] | None = None

    def ask(self, case: "Case", planner: "Planner", request: Request, patient: bool = False) -> "Advice | None":
        """None while the search goes on; the pane is drawn again when it ends."""
        question = case.question(planner, request)
        if self._asked is None or self._asked[0] is not case or self._asked[1] != question:
            self._asked = case, question, Future()
            threading.Thread(
                target=self._search, args=(self._asked, planner, request), name="search", daemon=True
            ).start()
            wait([self._asked[2]], _GLANCE_S)
        future = self._asked[2]
        return future.result() if patient or future.done() else None

    @property
    def is_idle(self) -> bool:
        return (asked := self._asked) is None or asked[2].done()

    def stop(self) -> None:
        self._asked = None

    def _search(self, asked: "tuple[Case, object, Future[Advice]]", planner: "Planner", request: Request) -> None:
        def checkpoint() -> None:
            if self._asked is not asked:
                raise CancelledError

        case, _, future = asked
        try:
            future.set_result(case.advice(planner, request, checkpoint))
        except Exception as error:
            future.set_exception(error)
        if self._asked is asked:
            self._redraw()
