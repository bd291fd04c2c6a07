"""A satellite that maneuvers by drag, and its orbit by an integration with the other area itself."""

from dataclasses import replace

import numpy as np

from ccconsole.astro.propagator.forces import BallisticProperties, Forces
from ccconsole.astro.propagator.integration import propagate_orbit
from ccconsole.config.spacecraft import Spacecraft
from tests.maneuvers.cases import FAST, state_of

CUBESAT = Spacecraft(axes="V", mass_kg=5.0, area_m2=0.06, high_drag_area_m2=0.2, low_drag_area_m2=0.03)


def message_at(altitude_m, sedr_w_kg=None, **changes):
    message = replace(FAST, altitude_m=altitude_m, **changes).message()
    primary, secondary = message.objects
    return replace(
        message, objects=(replace(primary, tracking=replace(primary.tracking, sedr_w_kg=sedr_w_kg)), secondary)
    )


def flown(message, spans_s, area_m2, usual_m2=0.06):
    """The state at TCA, where the satellite has this area between these POSIX times."""

    def coast(state, from_s, to_s, drag_area_m2):
        forces = Forces(BallisticProperties(5.0, drag_area_m2, 2.2, usual_m2))
        path = propagate_orbit(from_s, state[:3], state[3:], min(from_s, to_s), max(from_s, to_s), forces, ())
        return np.concatenate(path.states(to_s))

    time_s = spans_s[0][0] - 600
    state = coast(state_of(message), message.tca.timestamp(), time_s, usual_m2)
    for start_s, end_s in spans_s:
        state = coast(coast(state, time_s, start_s, usual_m2), start_s, end_s, area_m2)
        time_s = end_s
    return coast(state, time_s, message.tca.timestamp(), usual_m2)


def spans_of(burn):
    return (burn.epoch.timestamp() + np.array(burn.spans_s)).tolist()
