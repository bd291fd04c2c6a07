from dataclasses import astuple
from datetime import timedelta

import pytest

from ccconsole.demo.catalogue import catalogue, fleet
from ccconsole.formats.elements.write import to_csv, to_lines
from ccconsole.formats.read import read_elements
from ccconsole.screening.search import screen
from tests.screening.plain import START


def test_a_seed_always_gives_the_same_catalogue():
    assert catalogue(START, seed=4) == catalogue(START, seed=4) != catalogue(START, seed=5)


@pytest.mark.parametrize("write", [to_lines, to_csv])
def test_the_written_catalogue_holds_its_planted_approaches(write):
    made = catalogue(START)
    reading = read_elements(write(made.sets).encode(), "catalogue")
    assert not reading.rejections
    for ours, read in zip(made.sets, reading.element_sets, strict=True):
        assert astuple(read)[:3] == astuple(ours)[:3]
        assert astuple(read)[3:10] == pytest.approx(astuple(ours)[3:10], rel=1e-11)
    found = screen(fleet(START), reading.element_sets, START, START + timedelta(days=7))
    assert len(made.planted) == 9 and found.stale and found.decayed
    for planted in made.planted:
        (approach,) = (each for each in found.approaches if abs((each.tca - planted.tca).total_seconds()) < 0.1)
        assert (approach.primary.id, approach.secondary.id) == planted[:2]
        assert approach.miss_m == pytest.approx(planted.miss_m, abs=30)
