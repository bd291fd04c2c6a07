import numpy as np
import pytest

from ccconsole.maneuvers.displacement import apply_burn
from ccconsole.probability.encounter import Body, Encounter
from ccconsole.views.plots.encounter_3d import BURNED, PRIMARY, SECONDARY, Camera, Encounter3D, draw_encounter
from ccconsole.views.theme import ROLES
from tests.probability.generated import KINDS, generated

SPEED = 7546.05
FLAT = Camera(0, 0)
# The primary goes east over the equator, and the secondary north, 400 m above it.
CROSSING = Encounter(
    Body(np.array([7e6, 0, 0]), np.array([0, SPEED, 0]), np.diag([40.0, 200, 10, 0, 0, 0]) ** 2),
    Body(np.array([7e6 + 400, 0, 0]), np.array([0, 0, SPEED]), np.zeros((6, 6))),
)


def cells(lines, role):
    """The rows and columns of a role in the picture, without the title and the legend."""
    spans = ((row, span) for row, line in enumerate(lines[:-1]) for span in line.spans if row and span.style == role)
    return np.array([(row, column) for row, span in spans for column in range(span.start, span.end)]).reshape(-1, 2)


def place(lines, mark):
    return next(
        ((row, line.plain.index(mark)) for row, line in enumerate(lines[:-1]) if row and mark in line.plain), None
    )


def cell_m(lines):
    """As the operator would take it from the scale."""
    bar, length, unit, *_ = lines[-2].plain.split()
    return float(length) * {"m": 1, "km": 1000}[unit] / (len(bar) - 0.5)


def test_the_close_view_is_true_to_its_scale():
    lines = draw_encounter(Encounter3D(CROSSING, close=True, camera=FLAT), 120, 40)
    (own_row, own_column), (row, column) = place(lines, "+"), place(lines, "X")
    assert column == own_column and 2 * (own_row - row) * cell_m(lines) == pytest.approx(400, rel=0.1)
    assert np.ptp(cells(lines, PRIMARY), axis=0) * [2, 1] * cell_m(lines) == pytest.approx([240, 1200], rel=0.15)
    assert "secondary (no covariance)" in lines[-1].plain and "range 400 m" in lines[0].plain


def test_time_moves_the_secondary_along_its_path():
    """It falls behind, and with R up and N toward the viewer, behind is to the right."""
    lines = draw_encounter(Encounter3D(CROSSING, close=True, camera=FLAT, offset_s=0.1), 120, 40)
    assert (place(lines, "X")[1] - place(lines, "+")[1]) * cell_m(lines) == pytest.approx(0.1 * SPEED, rel=0.1)
    assert set(cells(lines, "series6")[:, 0]) == {place(lines, "X")[0]}


def test_a_burn_that_lowers_the_primary_raises_the_path():
    burned = apply_burn(CROSSING, np.array(2914.3), np.array([-0.1, 0, 0]))
    lines = draw_encounter(Encounter3D(CROSSING, burned, close=True, camera=FLAT), 120, 40)
    height_m = 2 * (place(lines, "+")[0] - np.median(cells(lines, BURNED)[:, 0])) * cell_m(lines)
    assert height_m == pytest.approx(400 + 4 * 0.1 * 7e6 / SPEED, rel=0.1)


def test_the_earth_is_round_and_hides_what_is_behind_it():
    front, back = (draw_encounter(Encounter3D(CROSSING, camera=Camera(azimuth, 30)), 120, 40) for azimuth in (0, 180))
    assert np.ptp(cells(front, "series1"), axis=0) * [2, 1] * cell_m(front) == pytest.approx([12756e3] * 2, rel=0.07)
    assert place(front, "+") and not place(back, "+") and not place(back, "X")
    for lines in (front, back):  # the far half of the equatorial orbit would pass above the middle
        rows, columns = cells(lines, PRIMARY).T
        assert rows[abs(columns - 60) < 15].min() > 20
        assert len(cells(lines, SECONDARY)) > 15


@pytest.mark.parametrize("kind", KINDS)
def test_any_encounter_fills_its_frame_from_any_side(kind):
    rng, encounter = np.random.default_rng(3), generated(kind, 1).encounter
    burned = apply_burn(encounter, np.array(3000.0), np.array([0.01, 0, 0]))
    for turn, (width, height) in enumerate(
        [(120, 30), (80, 12), (30, 8), (31, 60), (29, 3), (5, 0), (200, 9), (80, 24)]
    ):
        camera = Camera().moved(rng.uniform(-400, 400), rng.uniform(-150, 150), 10 ** rng.uniform(-3, 5))
        scene = Encounter3D(encounter, burned, turn % 2 == 1, camera, rng.normal() * 10 ** rng.uniform(-2, 5))
        lines = draw_encounter(scene, width, height)
        assert len(lines) == height and all(line.cell_len <= width for line in lines) and scene.step_s > 0
        assert {span.style for line in lines for span in line.spans} <= set(ROLES)


@pytest.mark.parametrize("close", [False, True])
def test_docked_objects_over_the_pole_can_be_drawn(close):
    body = Body(np.array([0, 0, 7e6]), np.array([SPEED, 0, 0]), np.diag([0, 100.0, 0, 0, 0, 0]))
    assert "range 0 m" in draw_encounter(Encounter3D(Encounter(body, body), close=close), 80, 24)[0].plain
