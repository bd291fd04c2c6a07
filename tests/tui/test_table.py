import re
from dataclasses import replace

import pytest

from ccconsole.config.maneuver import Timeline
from ccconsole.views import event_table
from ccconsole.views.event_table import COLUMNS
from tests.samples import (
    AMBER,
    BLIND,
    GREEN,
    HOUR,
    NOW,
    PAST,
    RED,
    conjunction,
    deliver,
    secondary,
    update,
    workspace_at,
    write_messages,
)

ALL = {"red": RED, "amber": AMBER, "green": GREEN, "blind": BLIND, "past": PAST}
NAMES = ("RED ROCK", "AMBER BOLT", "BLIND CUBE", "CALM FOIL", "OLD NUT")


def test_an_empty_console_says_where_to_drop_files_and_shows_them_as_they_come(console, paths):
    user = console(size=(200, 36))
    user.sees(f"Drop conjunction messages (CDMs) in {paths.inbox}")
    user.press("down", "enter", "d", "m", "n", "space", "Z", "y", "escape")
    write_messages(paths.inbox / "sub-folder", red=RED)
    assert "RED ROCK" in user.sees("1 RED").cursor


@pytest.mark.slow
def test_the_worst_is_first_unknown_is_above_green_and_the_past_is_last_but_counted(console):
    user = console(**ALL)
    assert user.order(*NAMES) == list(NAMES)
    assert "1 RED 1 AMBER 1 UNKNOWN 1 green 1 past" in user.words
    assert "30h00m 6h00m plan DEMO-1 RED ROCK" in user.words


@pytest.mark.slow
def test_every_column_sorts_and_the_cursor_stays_on_its_event(console):
    user = console(**ALL).press("down")
    assert user.press(">").order(*NAMES) == ["CALM FOIL", "RED ROCK", "AMBER BOLT", "BLIND CUBE", "OLD NUT"]
    assert user.press("I").order(*NAMES) == ["BLIND CUBE", "AMBER BOLT", "RED ROCK", "CALM FOIL", "OLD NUT"]
    for column in COLUMNS[2:]:
        assert f"{column.title.strip()}\u25be" in user.press(">").screen
        assert "AMBER BOLT" in user.cursor


@pytest.mark.slow
def test_the_cursor_stays_on_its_event_while_worse_ones_arrive(console, paths):
    user = console(amber=AMBER, green=GREEN).press("down")
    write_messages(paths.inbox, red=RED)
    assert "CALM FOIL" in user.sees("RED ROCK").cursor
    write_messages(paths.inbox, worse=update(GREEN, radial_m=24.0))
    assert user.sees("2 RED").cursor.startswith("> RED")
    assert "RED CALM FOIL passes" in user.sees("up from").words


@pytest.mark.slow
def test_the_filter_follows_the_typing_says_what_it_hides_and_esc_clears_it(console):
    user = console(**ALL)
    assert user.type("/pc>1e-6 !past").order(*NAMES) == ["RED ROCK", "AMBER BOLT", "BLIND CUBE"]
    assert "3 of 5 events" in user.press("enter").words
    assert 'there is no flag "zz"' in user.type("/flag:zz").press("enter").words
    assert "3 of 5 events" in user.press("escape").words
    assert "None of the 5 events fits" in user.type("/nothing").press("enter").words
    assert user.press("escape").order(*NAMES) == list(NAMES)


@pytest.mark.slow
def test_n_goes_round_the_events_that_need_a_decision(console):
    user = console(**ALL)
    for name in ("AMBER BOLT", "BLIND CUBE", "RED ROCK"):
        assert name in user.press("n").cursor


def test_a_long_table_scrolls_with_the_cursor(console):
    many = {f"f{n}": conjunction(92000 + n, f"BIT {n:02}", 60.0 + 3 * n) for n in range(40)}
    user = console(size=(80, 24), **many)
    assert "BIT 39" in user.press("G").cursor
    assert "BIT 00" not in user.screen
    assert "BIT 00" in user.press("pageup", "pageup", "pageup").cursor


@pytest.mark.slow
def test_an_event_moves_to_the_past_as_its_tca_goes_by(console):
    time = [NOW]
    user = console(now=lambda: time[0], red=RED, green=GREEN, amber=AMBER)
    time[0] = NOW + 31 * HOUR
    assert user.sees("2 past").order(*NAMES) == ["AMBER BOLT", "RED ROCK", "CALM FOIL"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["[/][red]X", "A\x1b[2JB\u202e\x9b"])
def test_text_from_a_file_is_never_markup_or_a_control(console, name):
    user = console(red=replace(RED, secondary=replace(RED.secondary, name=name)))
    for key in "123456d":
        screen = user.press(key).screen
        assert not set(screen) & set("\x1b\u202e\x9b")
        assert "[/][red]X" in screen or "[2JB" in screen


@pytest.mark.slow
def test_the_mouse_sorts_moves_opens_and_chooses_a_pane(console):
    user = console(**ALL)
    assert user.click("Secondary").order(*NAMES)[:3] == ["AMBER BOLT", "BLIND CUBE", "CALM FOIL"]
    assert "CALM FOIL" in user.click("CALM FOIL").cursor
    assert "Radial miss" in user.click("B-plane").words
    assert "Esc back" in user.click("AMBER BOLT", times=2).words
    assert "Recorded: watch" in user.click("decide").click("wait for more").press("enter").words


@pytest.mark.slow
def test_a_flagged_total_gets_a_column_that_sorts(console):
    passes = {f"pass{hours}": conjunction(91009, "AGAIN", 57.0, hours=hours) for hours in (30, 32, 34)}
    user = console(red=RED, **passes)
    assert len(re.findall(r"\de-06\.\.2\.\de-05", user.words)) == 3
    assert user.click("Total Pc").order("RED ROCK", "AGAIN")[0] == "AGAIN"
    assert user.press("<").order("RED ROCK", "AGAIN")[0] == "RED ROCK"


def test_the_trend_has_each_messages_colour_and_no_bar_that_touches_the_row_above(tmp_path):
    history = [update(RED, hours, radial_m=radial_m) for hours, radial_m in ((-3, 150.0), (-2, 52.0), (-1, 0.0))]
    (row,) = deliver(workspace_at(tmp_path), *history).rows()
    trend = [column for column in event_table.COLUMNS if column.key == "trend"]
    cell = event_table.line(row, trend, event_table.TableClock(0.0, Timeline()))
    assert cell.plain.strip() == "\u2581\u2584\u2586"
    assert [span.style for span in cell.spans if span.style] == ["green", "amber", "red"]


def test_satellites_with_long_names_can_be_told_apart_at_80_columns(console):
    names = {"red": (RED, "A VERY LONG EARTH WATCHER 1011"), "amber": (AMBER, "A VERY LONG EARTH WATCHER 2011")}
    user = console(
        size=(80, 24),
        **{key: replace(each, primary=replace(each.primary, name=name)) for key, (each, name) in names.items()},
    )
    assert ("\u20261011 RED ROCK" in user.words, "\u20262011 AMBER BOLT" in user.words) == (True, True)


@pytest.mark.slow
def test_at_80_columns_no_name_is_cut_for_an_empty_column_and_the_tabs_stand_apart(console, paths):
    long = secondary(replace(RED, primary=replace(RED.primary, name="SENTINEL-1A")), name="DMSP 5D-2 F13 DEB")
    user = console(size=(80, 24), red=long)
    assert "SENTINEL-1A DMSP 5D-2 F13 DEB" in user.cursor
    write_messages(paths.inbox, green=secondary(GREEN, name="FENGYUN 1C DEB (2)"))
    user.sees("FENGYUN 1C DEB (2)")
    for number in "147":
        tabs = next(line for line in user.press(number).lines if "9 3D" in line)
        assert re.findall(r"(?:^| )(\d) \w", tabs) == list("123456789")
