"""The demo's electric satellite, whose burns take hours, and its satellite with no thruster, which uses drag."""

from dataclasses import replace
from datetime import datetime, timedelta

from ccconsole.demo.conjunctions import Conjunction, Craft
from ccconsole.demo.scenario import GeneratedFile
from ccconsole.formats.cdm.write import to_kvn

ELECTRIC = Craft("90008", "DEMO-8", "PAYLOAD", (6.0, 110.0, 5.0), 2.5)
NO_THRUSTER = Craft("90009", "DEMO-9", "PAYLOAD", (8.0, 250.0, 6.0), 0.5)
CONFIGURATION = f"""
[satellites.{ELECTRIC.id}]
name = "{ELECTRIC.name}"
mass_kg = 260
thrust_n = 0.001
isp_s = 1500
max_firing = "25min"
min_rest = "15min"
thrust_in_eclipse = false
[satellites.{NO_THRUSTER.id}]
name = "{NO_THRUSTER.name}"
mass_kg = 5
low_drag_area_m2 = 0.04
high_drag_area_m2 = 0.2
"""
_HOUR = timedelta(hours=1)
_SEDR_W_KG = 0.013  # what the density model gives for DEMO-9 at 400 km


def deliveries(start: datetime) -> list[GeneratedFile]:
    start = start.replace(microsecond=0)
    created = start - 2 * _HOUR
    electric = Conjunction(start + 74 * _HOUR, created, ELECTRIC, Craft("91808", "FRAGMENT 808"), 18.0, 330.0)
    low = Conjunction(
        start + 59 * _HOUR, created, NO_THRUSTER, Craft("91909", "FRAGMENT 909", radius_m=2.0), 14.0, 240.0
    )
    low = replace(low, altitude_m=400e3, inclination_deg=51.6, sedr_w_kg=_SEDR_W_KG)
    return [
        GeneratedFile(0.0, f"low-thrust-{item.secondary.id}-{created:%m%dT%H%M%S}.cdm", to_kvn(item.message()))
        for item in (electric, low)
    ]
