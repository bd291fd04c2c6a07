"""The benchmarks keep up with the code, and `make` runs them all."""

import importlib
import re
from pathlib import Path

import pytest

from benchmarks import peer, straight_line
from ccconsole.formats.cdm.write import to_kvn
from tests.formats.samples import edited

ROOT = Path(__file__).parents[1]
NAMES = sorted(path.stem for path in (ROOT / "benchmarks").glob("*.py") if path.stem not in ("baseline", "peer"))


@pytest.mark.parametrize("name", NAMES)
def test_each_loads_says_how_it_is_run_and_is_run_by_make(name):
    assert f"python -m benchmarks.{name}" in importlib.import_module(f"benchmarks.{name}").__doc__
    recipes = re.findall(r"(?m)^bench(?:-all)?:.*\n((?:\t.*\n)+)", (ROOT / "Makefile").read_text())
    assert re.search(rf"\b{name}\b", "".join(recipes))


def test_the_timed_path_gives_the_pc_that_assess_gives(tmp_path, monkeypatch):
    monkeypatch.setattr(straight_line, "FILES", 8)
    repaired = edited(CR_R="100", CT_R="100.1", CT_T="100", CN_R="0", CN_T="0")
    paths = []
    for number, text in enumerate([repaired, *map(to_kvn, straight_line.generated())]):
        paths.append(tmp_path / f"{number}.cdm")
        paths[-1].write_text(text, encoding="utf-8")
    assessed = [found.pc_2d for _, found in straight_line.assessed(paths, straight_line.HBR_M)]
    assert assessed[0] > 0
    assert straight_line.file_pcs(paths) == pytest.approx(assessed, rel=1e-12, abs=0)


def test_without_orekit_and_the_data_our_figures_stand_alone(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(peer, "DATA", tmp_path)
    for name, value in {"DATA": tmp_path, "expected": lambda _: [], "FILES": 4, "TURNS": 1}.items():
        monkeypatch.setattr(straight_line, name, value)
    straight_line.main([])
    said = capsys.readouterr().out
    assert "so our figures stand alone" in said
    assert re.search(r"B-plane case.* [\d.]+ us\n", said)
    assert re.search(r"KVN file to Pc.* [\d.]+ ms\n", said)
