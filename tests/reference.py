"""Public reference data, kept beside the checkout or in CCCONSOLE_TEST_DATA. Tests that need it skip without it."""

import csv
import os
from pathlib import Path

import pytest

from ccconsole.formats.read import read_file

DATA = Path(os.environ.get("CCCONSOLE_TEST_DATA") or Path(__file__).parents[2] / "shared" / "data")

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the public reference data is not installed")


def expected(name):
    """The rows of expected/NAME.csv; none without the data."""
    if not DATA.is_dir():
        return []
    with (DATA / "expected" / f"{name}.csv").open() as file:
        return list(csv.DictReader(file))


def real_message(relative):
    _, reading = read_file(DATA / "cdm" / relative)
    assert not reading.rejections
    (message,) = reading.messages
    return message
