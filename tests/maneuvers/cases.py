"""Generated encounters, workspaces that hold them, and slow independent ways to the same answers."""

import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
from scipy.integrate import solve_ivp

from ccconsole.assessment.records import Choices
from ccconsole.astro.burn import Dynamics
from ccconsole.cli.main import main
from ccconsole.config.maneuver import ManeuverSettings
from ccconsole.config.settings import Config
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.demo.conjunctions import Conjunction, Craft
from ccconsole.formats.cdm.message import State
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.workspace.case import Case
from ccconsole.workspace.clock import clock
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.workspace import Workspace
from tests.samples import CURVED

MU = 3.986004418e14
HOUR = timedelta(hours=1)
NOW = datetime(2026, 3, 12, 14, tzinfo=UTC)
FAST = Conjunction(NOW + 30 * HOUR, NOW - HOUR, frame="GCRF")
TWO_BODY = '[maneuver]\ndynamics = "two-body"\n'  # for results that are compared with `coast`
GENERATED = {
    "fast": FAST,
    "head-on": replace(FAST, approach_angle_deg=172.0, radial_m=-15.0, horizontal_m=30.0),
    "diluted": replace(FAST, secondary=Craft("91001", "FRAGMENT 1", sigmas_m=(200.0, 2000.0, 150.0))),
    "curved": replace(CURVED, frame="GCRF"),
    "slow": replace(FAST, approach_angle_deg=0.1, horizontal_m=40.0),
}


def case_for(message, spacecraft=None, choices=None, dynamics=Dynamics.J2):
    fleet = {message.objects[0].id: spacecraft or Spacecraft()}
    return Case.of_messages(
        [message], None, Config(fleet=fleet, maneuver=ManeuverSettings(dynamics=dynamics)), choices or Choices()
    )


def planner_for(message, now=None, **spacecraft):
    return case_for(message, Spacecraft(**spacecraft)).planner(now or message.created)


def grid_best_m_s(planner, target, leads_s, reach_m_s, shape, directions=((1, 0, 0), (-1, 0, 0))):
    """The least size on a grid that meets the target by the full method; infinite if none does."""
    leads = np.linspace(*leads_s, shape[0])[:, None]
    for size in np.linspace(0.0, reach_m_s, shape[1])[1:]:
        burned = planner.apply(leads, size * np.array(directions, float))
        near = planner.assess_risk(burned, rough=True).counted <= 1.3 * target
        if near.any():
            rows, columns = np.nonzero(near)
            burned = planner.apply(leads[rows, 0], size * np.array(directions, float)[columns])
            if (planner.assess_risk(burned).counted <= target).any():
                return size
    return np.inf


def map_errors(planner, space):
    """The relative error of a map against the full method, on 100 random cells above 1e-10."""
    cells = np.random.default_rng(5).permutation(space.pc.size)
    cells = cells[space.pc.ravel()[cells] > 1e-14][:300]
    lead_s, dv_m_s = space.lead_s.ravel()[cells], space.dv_m_s.reshape(-1, 3)[cells]
    full = planner.judge(lead_s, dv_m_s).combined
    return np.abs(space.pc.ravel()[cells] / np.maximum(full, 1e-300) - 1)[full > 1e-10][:100]


def coast(state, seconds):
    """Two-body motion by numerical integration."""

    def rates(_, y):
        return np.concatenate([y[3:], -MU * y[:3] / np.linalg.norm(y[:3]) ** 3])

    return solve_ivp(rates, (0.0, seconds), state, "DOP853", rtol=1e-12, atol=1e-9).y[:, -1]


def kick(state, dv_vnc):
    along = state[3:] / np.linalg.norm(state[3:])
    normal = np.cross(state[:3], along)
    normal /= np.linalg.norm(normal)
    return np.concatenate([state[:3], state[3:] + np.array(dv_vnc) @ [along, normal, np.cross(along, normal)]])


def state_of(message, index=0):
    state = message.objects[index].state
    return np.array(state.position_m + state.velocity_m_s)


def with_state(message, state, index=0, **changes):
    objects = list(message.objects)
    objects[index] = replace(
        objects[index], state=State("GCRF", tuple(state[:3].tolist()), tuple(state[3:].tolist())), **changes
    )
    return replace(message, objects=tuple(objects), miss_m=None, rtn_m=None, speed_m_s=None, pc_reported=None)


def flown(message, lead_s, dv_vnc, share=1.0, **changes):
    """A later message whose primary has made this share of the burn."""
    state = coast(kick(coast(state_of(message), -lead_s), share * np.array(dv_vnc)), lead_s)
    return replace(with_state(message, state, **changes), created=message.created + HOUR / 2)


def in_the_way(message, lead_s, dv_vnc, after_s):
    """Another event of the same satellite, in which it meets an object head on only if it has made this burn."""
    there = coast(kick(coast(state_of(message), -lead_s), dv_vnc), lead_s + after_s)
    up = there[:3] / np.linalg.norm(there[:3])
    crossing = np.concatenate([there[:3] + 5.0 * up, np.cross(up, there[3:])])
    moved = with_state(message, coast(state_of(message), after_s))
    moved = with_state(moved, crossing, 1, id="91002", name="FRAGMENT 2")
    return replace(moved, tca=message.tca + timedelta(seconds=after_s), message_id="second")


class Ops:
    """A workspace, used as an operator would."""

    def __init__(self, folder, capsys=None, config=""):
        self.paths, self.capsys, self.now, self.count = WorkspacePaths(folder).create(), capsys, NOW, 0
        self.paths.config.write_text(config)

    def drop(self, *messages):
        paths = []
        for message in messages:
            self.count, self.now = self.count + 1, max(self.now, message.created)
            paths.append(self.paths.root / f"{self.count}.cdm")
            paths[-1].write_text(to_kvn(message))
        assert self.run("ingest", *paths)[0] == 0
        return str(paths[0])

    def run(self, *words):
        self.capsys.readouterr()
        try:
            status = main([*map(str, words), "--workspace", str(self.paths.root), "--now", self.now.isoformat()])
        except SystemExit as stop:
            status = stop.code
        out, err = self.capsys.readouterr()
        return status, out, err

    def json(self, *words):
        status, out, err = self.run(*words, "--json")
        assert status == 0, err
        return json.loads(out)

    def text(self, *words):
        status, out, err = self.run(*words)
        assert status == 0, err
        return " ".join(out.split())

    def row(self, start="90001-91001"):
        return next(row for row in Workspace(self.paths, clock(self.now)).rows() if row.id.startswith(start))
