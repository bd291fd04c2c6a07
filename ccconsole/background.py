"""Background threads: the loop that they share, and the logging of errors that nothing catches."""

import logging
import sys
import threading
from abc import ABC, abstractmethod

from ccconsole.errors import explain


class BackgroundLoop(threading.Thread, ABC):
    """Calls `turn` until it is stopped. An error ends only its turn, since a full disk or a locked database passes."""

    retry_s = 1.0  # the pause after an error; `wake` does not shorten it

    def __init__(self, name: str) -> None:
        super().__init__(name=name, daemon=True)
        self.stopping = threading.Event()
        self._woken = threading.Event()

    @abstractmethod
    def turn(self) -> float:
        """One step of the work. Returns the seconds until the next."""

    @abstractmethod
    def report(self, problem: str) -> None:
        """Show why a turn failed. The traceback of an internal error is already in the log."""

    @abstractmethod
    def close(self) -> None:
        """Release what the thread has opened. It is called in the thread, after the last turn."""

    def wake(self) -> None:
        """Start the next turn now."""
        self._woken.set()

    def stop(self, timeout_s: float = 2.0) -> None:
        """End after the current turn, and wait for that at most so long."""
        self.stopping.set()
        self.wake()
        if self.is_alive():
            self.join(timeout_s)

    def run(self) -> None:
        try:
            while not self.stopping.is_set():
                self._woken.clear()
                try:
                    pause_s = self.turn()
                except Exception as error:
                    self.report(explain(error))
                    self.stopping.wait(self.retry_s)
                else:
                    if not self.stopping.is_set():
                        self._woken.wait(pause_s)
        finally:
            self.close()


def log_uncaught_errors() -> None:
    """For the whole process: an error that ends a thread or a finaliser goes to the log, not over the screen."""
    logger = logging.getLogger(__name__)
    threading.excepthook = lambda failure: logger.error("the thread ended", exc_info=failure.exc_value)
    sys.unraisablehook = lambda failure: logger.error("a finaliser failed", exc_info=failure.exc_value)
