"""Typed notices and rejected files."""

import pytest

from tests.formats.samples import PROSE_WARNING, as_mail
from tests.samples import GREEN, RED, kvn, write_messages


@pytest.mark.slow
def test_a_typed_notice_inside_the_avoidance_box_is_amber_and_one_outside_is_not_green(console):
    user = console()
    for number, miss in (("777", "20, -150, 40"), ("778", "3, 9, 4 km")):
        user.type("N90001 DEMO-1").press("enter").type(f"{number} LOST GLOVE").press("enter")
        user.type("2026-03-13 21:29:55").press("enter").type(miss).press("tab", "tab").type("30 400 30").press("enter")
    assert "LOST GLOVE" in user.sees("1 AMBER 1 UNKNOWN").cursor


def test_a_rejected_file_is_listed_with_line_and_cause_until_it_is_mended(console, paths):
    lines = kvn(RED).splitlines()
    place = next(number for number, line in enumerate(lines, 1) if line.startswith("TCA"))
    lines[place - 1] = "TCA = 2026-04-31T00:00:00"
    user = console(bad="\n".join(lines), green=GREEN).sees("1 rejected")
    assert f"bad.cdm line {place}" in user.press("x").words
    assert "no such date" in user.words
    write_messages(paths.inbox, bad=RED)
    assert "rejected" not in user.press("escape").sees("1 RED").words


@pytest.mark.slow
def test_a_mail_in_prose_fills_in_the_form_and_is_rejected_until_the_notice_is_kept(console, paths):
    paths.inbox.mkdir(parents=True, exist_ok=True)
    (paths.inbox / "warning.eml").write_bytes(as_mail(body=PROSE_WARNING))
    user = console(green=GREEN).sees("1 rejected")
    assert "press N" in user.press("x").words
    form = user.press("escape").press("N").words
    assert all(text in form for text in ("warning.eml", "2026-03-13 21:29:55", "-24, 120.5, 165", "30, 900, 25"))
    user.press(*["enter"] * 6).sees("1 AMBER").until(lambda: "rejected" not in user.words)
    assert "warning.eml" not in user.press("N").words
