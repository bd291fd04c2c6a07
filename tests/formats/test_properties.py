import bz2
import gzip
import lzma
import re
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from ccconsole.formats.read import ALL_CONTENT, read_bytes
from tests.formats import orbit_samples
from tests.formats.cdm.test_socrates_and_nested import ROW as SOCRATES_ROW
from tests.formats.ephemeris.test_other_layouts import FORMS
from tests.formats.samples import (
    MESSAGE,
    PROSE_WARNING,
    SPLINTERS,
    SUMMARY_ROW,
    SYNTAXES,
    as_csv,
    as_mail,
    as_tar,
    as_zip,
    encoded,
    is_named,
    only,
    random_message,
    read,
)

CONTAINERS = {
    "none": lambda data: data,
    "zip": lambda data: as_zip({"a": data}),
    "tar": lambda data: as_tar({"a": data}),
    "gzip": lambda data: gzip.compress(data, mtime=0),
    "tar.gz": lambda data: gzip.compress(as_tar({"a": data}), mtime=0),
    "bzip2": lambda data: bz2.compress(data, 1),
    "tar.xz": lambda data: lzma.compress(as_tar({"a": data}), preset=0),
    "mail": lambda data: as_mail(files={"a": data}),
    "zip-in-mail": lambda data: as_mail(files={"a": as_zip({"b": data})}),
}
FILES = [*((syntax, "none") for syntax in SYNTAXES), *(("kvn", each) for each in CONTAINERS if each != "none")]


def delivered(message, syntax, container):
    return CONTAINERS[container](encoded(SYNTAXES[syntax](message)))


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_a_generated_message_survives_every_syntax_and_container(syntax):
    rng = Random(syntax)
    for container in [*CONTAINERS] * 2:
        message = random_message(rng)
        assert only(delivered(message, syntax, container)) == message, container


@pytest.mark.slow
@pytest.mark.parametrize(("syntax", "container"), FILES)
def test_a_truncated_file_is_rejected_or_gives_no_wrong_value(syntax, container):
    rng = Random(syntax + container)
    data = delivered(MESSAGE, syntax, container)
    first, second = MESSAGE.objects
    # KVN has no end mark: cut at the end of a block, it is a whole message with a smaller covariance or none.
    shorter = (None, replace(second.covariance, lower=second.covariance.lower[:6]))
    allowed = [MESSAGE, *(replace(MESSAGE, objects=(first, replace(second, covariance=each))) for each in shorter)]
    for end in [*rng.sample(range(len(data)), 50), *range(len(data) - 25, len(data))]:
        reading = read(data[:end])
        assert is_named(reading), end
        assert all(message in allowed for message in reading.messages), end


@pytest.mark.slow
@pytest.mark.parametrize(("syntax", "container"), FILES)
def test_a_mutated_file_gives_a_result_or_a_named_rejection(syntax, container):
    rng = Random(syntax + container)
    original = delivered(MESSAGE, syntax, container)
    for attempt in range(60):
        data = bytearray(original)
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(data))
            data[start : start + rng.choice([0, 1, 1, 1, 40])] = rng.choice(SPLINTERS)
        assert is_named(read(bytes(data))), attempt


OTHER_FILES = FORMS | {
    "OEM in TOD": orbit_samples.header("OEM") + orbit_samples.segment(frame="TOD"),
    "SOCRATES": as_csv([SOCRATES_ROW]),
    "day first": as_csv([SUMMARY_ROW | {"TCA": "13/03/2026 21:29:55"}]),
    "prose": PROSE_WARNING,
}
ODD_NUMBERS = ["0", "-1", "1e308", "1e-320", "nan", "9" * 5000, "", "366", "\u0663", "\xb2", "1_0", "1,5"]


@pytest.mark.slow
@pytest.mark.parametrize("form", OTHER_FILES)
def test_an_odd_number_in_any_other_format_gives_a_finite_result_or_a_named_rejection(form):
    rng = Random(form)
    text = OTHER_FILES[form]
    numbers = [match.span() for match in re.finditer(r"\d+", text)]
    for attempt in range(60):
        start, end = rng.choice(numbers[: rng.choice([60, None])])
        data = (text[:start] + rng.choice(ODD_NUMBERS) + text[end:]).encode()
        container = rng.choice(["none", "none", "zip", "gzip", "mail"])
        reading = read_bytes(CONTAINERS[container](data), orbit_samples.ITC_NAME, ALL_CONTENT)
        assert is_named(reading) or (reading.ephemerides and not reading.rejections), attempt
        for orbit in reading.ephemerides:
            assert np.isfinite(orbit.content.states(np.linspace(*orbit.content.spans_s[0], 9))).all(), attempt
