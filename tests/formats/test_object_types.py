from dataclasses import replace

import pytest

from ccconsole.assessment.radius import hard_body_radius
from ccconsole.assessment.tracking import tracking_checks
from ccconsole.config.policy import Policy, QualityLimits
from ccconsole.formats.elements.records import as_written
from ccconsole.formats.object_types import object_type
from tests.formats.samples import MESSAGE


@pytest.mark.parametrize(
    ("name", "kind", "radius_m"),
    [
        ("METEOSAT 7 AKM", "rocket body", 3),
        ("SL-16 R/B", "rocket body", 3),
        ("DELTA 1 R/B(2)", "rocket body", 3),
        ("Fengyun-1C_deb", "debris", 1),
        ("DEBUT (ORIZURU)", None, 5),
    ],
)
def test_radius_limits_and_element_sets_agree_on_the_type_that_a_name_gives(name, kind, radius_m):
    first, second = MESSAGE.objects
    second = replace(second, name=name, kind=None, radius_m=None, area_m2=None, radar_size=None)
    message = replace(MESSAGE, hbr_m=None, objects=(first, second))
    limits = [check.limit for check in tracking_checks(message, QualityLimits()) if "(" in check.limit]
    assert object_type(None, name) == (kind or "unknown")
    assert any(f"({kind or 'payload'})" in limit for limit in limits)
    assert hard_body_radius(message, Policy()).metres == pytest.approx(
        hard_body_radius(replace(message, objects=(first, replace(second, radius_m=radius_m))), Policy()).metres
    )
    assert as_written("1", name, MESSAGE.tca, [15, 0, 0, 0, 0, 0, 0], None).kind == (kind and kind.upper())
