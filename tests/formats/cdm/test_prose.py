from datetime import UTC, datetime

import pytest

from ccconsole.formats.read import ALL_CONTENT, read_bytes
from ccconsole.formats.rejections import ProseNotice, RejectionKind
from tests.formats.samples import KVN, MESSAGE, PROSE_WARNING, as_mail, only, rejection

TCA = datetime(2026, 3, 13, 21, 29, 55, tzinfo=UTC)
NONE = (None, None, None)
WORDINGS = [
    "DEMO-1 (90001) and debris (91007), TCA 2026-03-13T21:29:55Z.\nRadial miss (RELATIVE_POSITION_R): -24m\n"
    "In-Track miss (RELATIVE_POSITION_T): 120.5m\nCross-track miss (RELATIVE_POSITION_N): 165m\n",
    "Object 90001 passes object 91007. The TCA is at 21:29:55 UTC on 13 March 2026, with a miss of -24 m radial, "
    "120.5 m in-track and 165 m cross-track.",
    "NORAD ID 90001 vs NORAD ID 91007, closest approach March 13, 2026 at 21:29:55. The radial miss is -24 m, the "
    "in-track miss 120.5 m and the cross-track miss 0.165 km.",
    "#90001 / #91007  TCA 2026/072 21:29:55  miss R = -24 m, T = 120.5 m, N = 165 m",
    "#90001 / #91007  TCA 2026-03-13 21:29:55  miss (R, T, N): -24, 120.5, 165 m",
]


def found(data):
    reading = read_bytes(data, "sample", ALL_CONTENT)
    ((entry, notice),) = reading.prose_notices
    assert reading.rejections == (entry,) and not reading.messages
    assert entry.kind is RejectionKind.PROSE_NOTICE and "press N" in entry.cause
    return notice


@pytest.mark.parametrize(
    "data",
    [
        PROSE_WARNING.encode(),
        as_mail(body=PROSE_WARNING),
        as_mail(body="> " + PROSE_WARNING.replace("\n", "\n> ")),
        as_mail(body=f"<html><body>{PROSE_WARNING.replace(chr(10), '<br>')}</body></html>", subtype="html"),
    ],
    ids=["text", "mail", "quoted", "html"],
)
def test_a_warning_in_prose_is_rejected_with_its_values(data):
    assert found(data) == ProseNotice(("90001", "91007"), TCA, (-24, 120.5, 165), (10, 1100, 8), (30, 900, 25))


@pytest.mark.parametrize("body", WORDINGS)
def test_other_wordings_give_the_same_values(body):
    assert found(as_mail(body=body)) == ProseNotice(("90001", "91007"), TCA, (-24, 120.5, 165), NONE, NONE)


def test_what_is_not_certain_is_left_empty():
    notice = found(as_mail(body="TCA 03/04/2026 21:29:55, radial miss 12 m"))
    assert notice == ProseNotice((), None, (12, None, None), NONE, NONE)


def test_a_length_in_other_digits_is_left_empty():
    assert found(PROSE_WARNING.replace("120.5", "120.\u0665").encode()).miss_m == (-24, None, 165)


def test_prose_beside_its_message_is_no_rejection():
    assert only(as_mail(body=PROSE_WARNING, files={"a.cdm": KVN})) == MESSAGE


def test_a_mail_with_no_miss_is_no_notice():
    assert rejection(as_mail(body="The TCA of 2026-03-13 21:29:55 has passed.")).kind is RejectionKind.CONTENT
