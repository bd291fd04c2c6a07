"""An operator who types commands into a workspace, at times of the story's choosing."""

import io
import json
from contextlib import contextmanager, redirect_stderr, redirect_stdout

import time_machine

from ccconsole.cli.main import main
from ccconsole.config.policy import Level
from ccconsole.service.loop import Service
from ccconsole.workspace.clock import clock
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.workspace import Workspace
from tests.stories.truth import Impulse, moment, seconds, stamp

FIRST = "90001"
SECOND = "90002"


def configuration(dynamics, burns=(), more_keys="", satellite=FIRST, is_trusted=False):
    """With the satellite's station-keeping burns, and more keys for each."""
    lines = [] if dynamics == "j2" else ["[maneuver]", f'dynamics = "{dynamics}"']  # J2 is the default
    lines += ["[alerts]", "reports = false"]  # another process writes them, and its clock is not the story's
    lines += [f"[satellites.{SECOND}]", f"[satellites.{satellite}]"]
    lines += ["trust_ephemeris = true"] if is_trusted else []
    for burn in burns:
        lines += [f"[[satellites.{satellite}.regular_burns]]", f"epoch = {stamp(burn.epoch_s)}Z"]
        lines += [f"dv_m_s = {list(burn.dv_m_s)}", more_keys]
    return "\n".join(lines) + "\n"


def impulse_of(record):
    return Impulse(seconds(record["epoch"]), tuple(record["dv_m_s"]))


def order_at(impulse, orders):
    return [order for order in orders if abs(impulse_of(order).epoch_s - impulse.epoch_s) < 1][-1]


def pair_of(event):
    return frozenset((event["primary"]["id"], event["secondary"]["id"]))


class Operator:
    """With `sets_clock` each command is given `--now`. Without it, the computer's own clock is moved."""

    def __init__(self, folder, sets_clock=True):
        self.folder = folder
        self.sets_clock = sets_clock
        self.now_s = 0.0
        self.transcript = []
        self.warnings = ""  # of the last command
        self._files = 0
        (folder / "inbox").mkdir(parents=True, exist_ok=True)

    def configure(self, text):
        (self.folder / "ccconsole.toml").write_text(text)

    def at(self, time_s):
        assert time_s >= self.now_s
        self.now_s = time_s
        return self

    @contextmanager
    def present(self):
        if self.sets_clock:
            yield ["--now", stamp(self.now_s)]
        else:
            with time_machine.travel(moment(self.now_s).timestamp(), tick=False):
                yield []

    def read(self, *words):
        """What a command prints."""
        out = io.StringIO()
        err = io.StringIO()
        with self.present() as now, redirect_stdout(out), redirect_stderr(err):
            status = main([*map(str, words), "--workspace", str(self.folder), *now])
        self.warnings = err.getvalue()
        assert status == 0, f"{' '.join(map(str, words))}: {self.warnings}"
        return out.getvalue()

    def ask(self, *words):
        return json.loads(self.read(*words, "--json"))

    def do(self, *words):
        self.transcript.append(
            f"ccconsole {' '.join(map(str, words)).replace(f'{self.folder}/', '')} --now {stamp(self.now_s)}"
        )
        return self.ask(*words)

    def write(self, *messages):
        self._files += 1
        path = self.folder / f"{self._files}.cdm"
        path.write_text("".join(message.text() for message in messages))
        return path

    def ingest(self, *messages):
        self.do("ingest", self.write(*messages))

    def events(self, *terms):
        return {pair_of(event): event for event in self.ask("events", "--filter", " ".join(terms))}

    def event(self, message):
        return self.events()[message.pair]

    def is_open(self, message):
        return message.pair in self.events("open")

    def select(self, event, impulse):
        """Returns the order."""
        lead_s = seconds(event["tca"]) - impulse.epoch_s
        dv = ",".join(map(str, impulse.dv_m_s))
        (decided,) = self.do("decide", event["id"], "mitigate", f"--dv={dv}", f"--lead={lead_s:.3f}s")
        assert abs(impulse_of(decided["burn"]).epoch_s - impulse.epoch_s) < 1
        return decided["burn"]

    def add(self, satellite, impulse):
        """Returns the order."""
        dv = ",".join(map(str, impulse.dv_m_s))
        return order_at(
            impulse, self.do("schedule", satellite, "--add", "--epoch", stamp(impulse.epoch_s), f"--dv={dv}")
        )


class Console:
    """The service of a console that stays open, on the computer's clock. It works only when it is looked at."""

    def __init__(self, operator):
        assert not operator.sets_clock
        self._operator = operator
        self.rows = {}
        self.alerts = []
        with operator.present():
            self._service = Service(Workspace(WorkspacePaths(operator.folder), clock()), self._changed)

    def _changed(self, changes, status):
        self.rows.update((row.id, row) for row in changes.rows)
        for event_id in changes.merged:
            self.rows.pop(event_id, None)
        self.alerts += status.alerts

    def look(self):
        with self._operator.present():
            while self._service.turn() == 0:
                pass
        return self.rows

    def levels(self):
        return {event_id: Level(row.level).word for event_id, row in self.look().items()}

    def close(self):
        self._service.close()
