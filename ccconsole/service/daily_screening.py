"""The daily screening of an unattended workspace. The store says when it last ran; a lock picks one process."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from hashlib import blake2b

from ccconsole.errors import explain
from ccconsole.store import codec
from ccconsole.workspace.lock import Lock
from ccconsole.workspace.workspace import Workspace

EVERY = timedelta(hours=24)
SOONEST = timedelta(minutes=15)  # after a failure, or for new data
POLL_S = 2.0
_FACT = "screening"


@dataclass(frozen=True)
class ScreeningRun:
    time: datetime
    inputs: str  # stands for the catalogue, the ephemerides and the settings
    failed: bool
    faults: tuple[str, ...]


def last_round(workspace: Workspace) -> ScreeningRun | None:
    text = workspace.store.fact(_FACT)
    return codec.loads(ScreeningRun, text) if text else None


def warning(workspace: Workspace, last: ScreeningRun | None) -> str | None:
    """What a console should keep in view of the daily screening."""
    if last is None or workspace.is_replay or not (workspace.config.screening.daily and workspace.config.fleet):
        return None
    if workspace.now() - last.time > EVERY + 4 * SOONEST:
        return f"The daily screening last ran on {last.time:%m-%d %H:%M}Z: is `ccconsole watch` running?"
    return f"Daily screening: {'; '.join(last.faults)}" if last.faults else None


class DailyScreening(threading.Thread):
    def __init__(self, workspace: Workspace, log: Callable[[str, str], None]) -> None:
        """`log` is given a kind and a text."""
        super().__init__(name="screening", daemon=True)
        self._workspace = workspace
        self._log = log
        self._lock = Lock(workspace.paths.lock.with_suffix(".screening.lock"))
        self._ending = threading.Event()
        self._seen: str | None = None
        self._said: str | None = None

    def stop(self, patience_s: float) -> None:
        self._ending.set()
        self.join(patience_s)

    def run(self) -> None:
        while not self._ending.is_set():
            try:
                self.turn()
            except Exception as error:  # a locked database or a full disk passes
                self._say_once("failed", f"screening: {explain(error)}")
                self._ending.wait(30 * POLL_S)
            self._ending.wait(POLL_S)
        self._workspace.store.close()

    def turn(self) -> None:
        """Screens if that is due, and the inputs were the same at the last turn: files often come together."""
        workspace = self._workspace
        config = self._workspace.config
        if not config.screening.daily:
            return
        if not workspace.store.orbits.sets_version() or not config.fleet:
            lacking = "the inbox has had no catalogue" if config.fleet else "ccconsole.toml lists no satellite"
            return self._say_once("screen", f"no daily screening yet: {lacking}")
        basis = workspace.store.orbits.version(), config.screening, list(config.fleet)
        before = self._seen
        self._seen = blake2b(repr(basis).encode(), digest_size=8).hexdigest()
        if before == self._seen and self._is_due(before) and self._lock.acquire():
            try:
                if self._is_due(before):
                    self._screen(before)
            finally:
                self._lock.release()

    def _is_due(self, inputs: str) -> bool:
        if (last := last_round(self._workspace)) is None or (last.faults and last.inputs != inputs):
            return True
        return abs(self._workspace.now() - last.time) >= (SOONEST if last.failed or last.inputs != inputs else EVERY)

    def _screen(self, inputs: str) -> None:
        from ccconsole.workspace.screening import results
        from ccconsole.workspace.screening.inputs import ScreeningRequest

        workspace = self._workspace
        now = self._workspace.now()
        try:
            result = results.run(
                ScreeningRequest(), workspace.config, workspace, now, lambda _: not self._ending.is_set()
            )
            fates = results.save(workspace, result)
        except Exception as error:
            if self._ending.is_set():
                return
            done = ScreeningRun(now, inputs, True, (f"it failed: {explain(error)}",))
        else:
            done = ScreeningRun(now, inputs, False, result.faults)
            self._log("screen", f"approaches: {len(result.findings)}; saved as new: {fates['new']}")
            for note in result.notes:
                self._log("screen", note)
        for fault in done.faults:
            self._log("problem", f"screening: {fault}")
        with workspace.store.writing():
            workspace.store.set_fact(_FACT, codec.dumps(done))
        self._said = None

    def _say_once(self, kind: str, text: str) -> None:
        if text != self._said:
            self._said = text
            self._log(kind, text)
