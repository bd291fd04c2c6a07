"""A thread for each channel of the outbox, so that a server that hangs stalls neither the inbox nor another channel."""

import threading
from collections.abc import Callable

from ccconsole.alerts.content import Papers
from ccconsole.alerts.dispatcher import Dispatcher, Outcome
from ccconsole.errors import explain
from ccconsole.store.outbox import Channel
from ccconsole.workspace.workspace import Workspace

_TICK_S = 1.0


class DeliveryThread(threading.Thread):
    def __init__(
        self,
        workspace: Workspace,
        channel: Channel,
        papers: Papers | None,
        on_duty: Callable[[], bool],
        tell: Callable[[Outcome], None],
    ) -> None:
        super().__init__(name=f"courier {channel}", daemon=True)
        self._workspace = workspace
        self._on_duty = on_duty
        self._tell = tell
        self._post = Dispatcher(workspace, channel, papers)
        self._woken = threading.Event()
        self._ending = threading.Event()
        self.problem: str | None = None

    def wake(self) -> None:
        self._woken.set()

    def end(self) -> None:
        """After the mail in hand."""
        self._ending.set()
        self._post.interrupt()
        self.wake()

    def run(self) -> None:
        while not self._ending.is_set():
            self._woken.clear()
            try:
                for outcome in self._post.round() if self._on_duty() else ():
                    self._tell(outcome)
                    if self._ending.is_set():
                        break
                self.problem = None
            except Exception as error:
                self.problem = explain(error)
            self._woken.wait(_TICK_S)
        self._workspace.store.close()
