"""The daily screening of `watch`. The store says when it last ran, and a lock picks one process to run it."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from hashlib import blake2b

from ccconsole.background import BackgroundLoop
from ccconsole.cancellation import Cancelled, watching
from ccconsole.errors import explain
from ccconsole.service.status import LogKind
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
    inputs: str  # a digest of the catalogue, the ephemerides and the settings
    failed: bool
    faults: tuple[str, ...]


def last_run(workspace: Workspace) -> ScreeningRun | None:
    text = workspace.store.fact(_FACT)
    return codec.loads(ScreeningRun, text) if text else None


def warning(workspace: Workspace, last: ScreeningRun | None) -> str | None:
    """What is wrong with the daily screening, for a console's header."""
    if last is None or workspace.is_replay or not (workspace.config.screening.daily and workspace.config.fleet):
        return None
    if workspace.now() - last.time > EVERY + 4 * SOONEST:
        return f"The daily screening last ran on {last.time:%m-%d %H:%M}Z: is `ccconsole watch` running?"
    return f"Daily screening: {'; '.join(last.faults)}" if last.faults else None


class DailyScreening(BackgroundLoop):
    retry_s = 60.0

    def __init__(self, workspace: Workspace, log: Callable[[LogKind, str], None]) -> None:
        super().__init__("daily screening")
        self._workspace = workspace
        self._log = log
        self._lock = Lock(workspace.paths.lock.with_suffix(".screening.lock"))
        self._last_inputs: str | None = None
        self._last_logged: str | None = None

    def turn(self) -> float:
        config = self._workspace.config
        if not config.screening.daily:
            return POLL_S
        if not config.fleet:
            self._log_once(LogKind.SCREEN, "no daily screening yet: ccconsole.toml lists no satellite")
        elif not self._workspace.store.orbits.sets_version():
            self._log_once(LogKind.SCREEN, "no daily screening yet: the inbox has had no catalogue")
        else:
            self._screen_if_due()
        return POLL_S

    def report(self, problem: str) -> None:
        self._log_once(LogKind.FAILED, f"screening: {problem}")

    def close(self) -> None:
        self._workspace.store.close()

    def _screen_if_due(self) -> None:
        """Only if the inputs were the same at the last turn, since files often come together."""
        config = self._workspace.config
        described = repr((self._workspace.store.orbits.version(), config.screening, list(config.fleet)))
        inputs = blake2b(described.encode(), digest_size=8).hexdigest()
        are_steady = inputs == self._last_inputs
        self._last_inputs = inputs
        if are_steady and self._is_due(inputs) and self._lock.acquire():
            try:
                if self._is_due(inputs):  # another process may have been first
                    self._screen(inputs)
            finally:
                self._lock.release()

    def _is_due(self, inputs: str) -> bool:
        last = last_run(self._workspace)
        if last is None or (last.faults and last.inputs != inputs):
            return True
        interval = SOONEST if last.failed or last.inputs != inputs else EVERY
        return abs(self._workspace.now() - last.time) >= interval

    def _stop_if_ending(self, _: str | None) -> None:
        if self.stopping.is_set():
            raise Cancelled

    def _screen(self, inputs: str) -> None:
        from ccconsole.workspace.screening import results  # numpy and scipy load only when there is work for them
        from ccconsole.workspace.screening.inputs import ScreeningRequest

        workspace = self._workspace
        now = workspace.now()
        try:
            with watching(self._stop_if_ending):
                result = results.run(ScreeningRequest(), workspace.config, workspace, now)
            saved = results.save(workspace, result)
        except Cancelled:
            return
        except Exception as error:
            run = ScreeningRun(now, inputs, True, (f"it failed: {explain(error)}",))
        else:
            run = ScreeningRun(now, inputs, False, result.faults)
            self._log(LogKind.SCREEN, f"approaches: {len(result.findings)}; saved as new: {saved.new}")
            for note in result.notes:
                self._log(LogKind.SCREEN, note)
        for fault in run.faults:
            self._log(LogKind.PROBLEM, f"screening: {fault}")
        with workspace.store.writing():
            workspace.store.set_fact(_FACT, codec.dumps(run))
        self._last_logged = None

    def _log_once(self, kind: LogKind, text: str) -> None:
        if text != self._last_logged:
            self._last_logged = text
            self._log(kind, text)
