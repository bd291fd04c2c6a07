"""`make` installs the tested version of each library, and `make test-oldest` its lower bound."""

import runpy
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
FREE = "astropy-iers-data"  # newer Earth orientation data is always better
NEEDED = [Requirement(line) for line in PROJECT["dependencies"] if line != FREE]
TOOLS = [Requirement(line) for line in PROJECT["optional-dependencies"]["dev"]]


def versions(constraints):
    return dict(line.split("==") for line in constraints.splitlines() if not line.startswith("#"))


@pytest.mark.parametrize("requirement", NEEDED + TOOLS, ids=str)
def test_each_library_has_a_tested_version_within_its_bounds(requirement):
    tested = versions((ROOT / "constraints.txt").read_text())
    assert tested[requirement.name] in requirement.specifier


def test_each_library_of_the_program_has_a_lower_bound_that_is_tried(capsys):
    runpy.run_path(str(ROOT / ".ci" / "oldest.py"), run_name="__main__")
    oldest = versions(capsys.readouterr().out)
    assert FREE not in oldest
    for requirement in NEEDED:
        assert f">={oldest[requirement.name]}" in map(str, requirement.specifier), requirement
