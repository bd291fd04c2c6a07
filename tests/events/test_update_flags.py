"""The flags that compare a message with the one before it: JMP and SAME."""

import math
from dataclasses import replace

import pytest

from ccconsole.events.checks import event_flags
from tests.samples import deliver, message, only_event, open_workspace

RADIAL_SIGMA_M = math.hypot(6.0, 15.0)  # of the generator's two objects together


def codes_after(tmp_path, *messages, config=None):
    return {flag.code for flag in event_flags(only_event(deliver(open_workspace(tmp_path, config), *messages)))}


@pytest.mark.parametrize(
    ("sigmas", "config", "raised"),
    [(2.9, None, False), (3.1, None, True), (-3.1, None, True), (3.1, "[quality]\nupdate_sigmas = 3.3", False)],
)
def test_a_miss_that_moves_over_three_sigmas_is_flagged(tmp_path, sigmas, config, raised):
    earlier = message(hours_ago=9, radial_m=150.0)
    later = message(hours_ago=1, radial_m=150.0 + sigmas * RADIAL_SIGMA_M)
    assert ("inconsistent" in codes_after(tmp_path, earlier, later, config=config)) == raised


@pytest.mark.parametrize(("tracked", "raised"), [("neither", True), ("primary", True), ("secondary", False)])
def test_only_new_tracking_of_the_secondary_makes_an_update_new(tmp_path, tracked, raised):
    earlier = message(hours_ago=9)
    later = message(hours_ago=1)
    objects = []
    for role, before, now in zip(("primary", "secondary"), earlier.objects, later.objects, strict=True):
        used = before.tracking.observations_used - (role == tracked)
        objects.append(replace(now, tracking=replace(before.tracking, observations_used=used)))
    assert ("no_new_tracking" in codes_after(tmp_path, earlier, replace(later, objects=tuple(objects)))) == raised
