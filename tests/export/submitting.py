"""A satellite with a red event, its operator's ephemeris, and a plain reading of the files that go to providers."""

import random
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.interpolate import KroghInterpolator

from tests.stories import truth
from tests.stories.messages import Body, Message, Solution, debris, exact, tracked_debris
from tests.stories.operator import FIRST, Operator, configuration
from tests.stories.truth import HOUR, along, stamp

PROVIDERS = ("spacetrack", "tracss", "starlink")
ACCOUNT = """
[submission]
organization = "EXAMPLE SPACE"
phone = "+1 555 0100"
email = "ops@example.org"
address = "1 Rue de l'Orbite, Montréal"
country = "CA"
"""
SHORT_SPAN = '[verification]\nspan = "2h"\n'
OWN_SIGMAS_M = (3.0, 40.0, 2.0)  # of the operator's ephemeris
TCA_S = 9 * HOUR + 17.25
BURN = along(5 * HOUR + 21.5, 0.03)


class Fleet:
    """One satellite, whose first message is ingested. `spacecraft` has more keys for its table."""

    def __init__(self, folder, spacecraft="", tables=ACCOUNT + SHORT_SPAN, seed=1, tca_s=TCA_S, regular=()):
        self.generator = random.Random(seed)
        self.satellite = Body(FIRST, truth.random_orbit(self.generator, "j2"))
        self.operator = Operator(folder)
        self.operator.configure(tables + configuration("j2", regular).replace(f"{FIRST}]\n", f"{FIRST}]\n{spacecraft}"))
        self.tca_s = tca_s
        self.fragment = debris(91001, self.satellite, tca_s, regular, self.generator)
        self.first = self.message(0.0)
        self.operator.at(HOUR / 2).ingest(self.first)

    def message(self, created_s, burns=(), ephemeris="NONE", other=None, tca_s=None):
        observed_s = exact(created_s - HOUR / 4) if ephemeris == "NONE" else None
        own = Solution(self.satellite, tuple(burns), observed_s=observed_s, ephemeris=ephemeris)
        return Message(created_s, tca_s or self.tca_s, (own, tracked_debris(other or self.fragment, created_s)))

    def select(self, burn=BURN):
        return self.operator.select(self.operator.event(self.first), burn)["id"]

    def send_ephemeris(self, burns=(), start_s=None, end_s=None, covariance=True):
        """In one segment; by default from now on."""
        operator = self.operator
        times_s = np.arange(start_s or operator.now_s - HOUR / 4, end_s or self.tca_s + 3 * HOUR, 60.0).tolist()
        lines = ["CCSDS_OEM_VERS = 2.0", f"CREATION_DATE = {stamp(operator.now_s)}", "ORIGINATOR = OPS", "META_START"]
        lines += ["OBJECT_NAME = OURS", f"OBJECT_ID = {FIRST}", "CENTER_NAME = EARTH", "REF_FRAME = EME2000"]
        lines += ["TIME_SYSTEM = UTC", f"START_TIME = {stamp(times_s[0])}", f"STOP_TIME = {stamp(times_s[-1])}"]
        lines.append("META_STOP")
        state = self.satellite.orbit.state(times_s[0], burns)
        for time_s in times_s:
            lines.append(f"{stamp(time_s)} " + " ".join(f"{value / 1e3:.12f}" for value in state))
            kicks = any(time_s <= burn.epoch_s < time_s + 60 for burn in burns)
            state = self.satellite.orbit.state(time_s + 60, burns) if kicks else truth.propagated(state, 60.0, "j2")
        if covariance:
            matrix = np.diag(np.square([*OWN_SIGMAS_M, 0.04, 0.003, 0.002])) / 1e6
            rows = [" ".join(map(str, row[:count])) for count, row in enumerate(matrix.tolist(), 1)]
            blocks = (
                [f"EPOCH = {stamp(time_s)}", "COV_REF_FRAME = RTN", *rows] for time_s in times_s[:-1:30] + times_s[-1:]
            )
            lines += ["COVARIANCE_START", *(line for block in blocks for line in block), "COVARIANCE_STOP"]
        path = operator.folder / f"ops-{operator.now_s:.0f}.oem"
        path.write_text("\n".join(lines) + "\n")
        operator.do("ingest", path)

    def export(self, burn_id, provider=None):
        """Returns the burn's record, and the files."""
        (record,) = self.operator.do("burn", burn_id, "export", *(("--for", provider) if provider else ()))
        return record, [Path(name) for name in record["files"]]


class Table(NamedTuple):
    """One segment or block of a file, in metres and in seconds after the story's start."""

    times_s: np.ndarray
    states: np.ndarray
    covariance_times_s: np.ndarray
    covariances: np.ndarray
    start_s: float
    stop_s: float

    def state(self, time_s):
        near = np.sort(np.argsort(np.abs(self.times_s - time_s))[:8])
        return KroghInterpolator(self.times_s[near] - time_s, self.states[near])(0.0)

    def sigmas(self, time_s):
        return np.sqrt(np.diag(self.covariances[np.argmin(np.abs(self.covariance_times_s - time_s))]))


def values(text, key):
    return re.findall(rf"(?m)^{key} *= *(.*)$", text)


def tables(path):
    text = path.read_text()
    if text.startswith("CCSDS_OCM"):
        pairs = zip(
            *(re.findall(rf"(?s){name}_START\n(.*?){name}_STOP", text) for name in ("TRAJ", "COV")), strict=True
        )
        return [_table(block, *_rows(covariances), "USEABLE_") for block, covariances in pairs]
    found = []
    for segment in text.split("META_START")[1:]:
        states, _, covariances = segment.partition("COVARIANCE_START")
        as_rows = re.sub(r"\nCOV_REF_FRAME *= RTN\n|\n(?=[-\d])", " ", covariances)
        found.append(_table(states, *_rows(re.sub("EPOCH *= ", "", as_rows)), ""))
    return found


def _rows(text):
    rows = [line.split() for line in text.splitlines() if line[:1].isdigit()]
    return np.array([truth.seconds(row[0]) for row in rows]), np.array([row[1:] for row in rows], dtype=float)


def _table(block, covariance_times_s, terms, prefix):
    times_s, states = _rows(block)
    matrices = np.zeros((len(terms), 6, 6))
    rows, columns = np.tril_indices(6)
    matrices[:, rows, columns] = matrices[:, columns, rows] = 1e6 * terms.reshape(-1, 21)
    span_s = (truth.seconds(*values(block, f"{prefix}{end}_TIME")) for end in ("START", "STOP"))
    return Table(times_s, 1e3 * states, covariance_times_s, matrices, *span_s)


def table_at(path, time_s):
    return [table for table in tables(path) if table.start_s <= time_s <= table.stop_s][-1]


def miss_m(state_at, other, near_s):
    """Between an orbit, as a function of time, and another object, on straight lines through their states."""
    time_s = near_s
    for _ in range(3):
        relative = other.orbit.state(time_s) - state_at(time_s)
        time_s -= relative[:3] @ relative[3:] / (relative[3:] @ relative[3:])
    return float(np.linalg.norm(relative[:3]))
