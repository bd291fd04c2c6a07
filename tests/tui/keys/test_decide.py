import pytest

from tests.samples import AMBER, GREEN, NOW, RED, update, write_messages


@pytest.mark.slow
def test_a_decision_with_its_note_is_there_after_a_restart(console):
    user = console(red=RED)
    user.type("dtask [b]radar[/], quick").press("backspace", "backspace", "backspace", "enter")
    user.close()
    user = console()
    assert "track" in user.cursor
    assert 'Decided: track, by operator at 2026-03-12 14:00:00Z. "ask [b]radar[/], qu"' in user.words


def test_esc_records_nothing(console):
    user = console(red=RED).press("d", "escape", "d", "i", "escape")
    assert [row.status for row in user.workspace.rows()] == ["new"]


@pytest.mark.slow
def test_marked_events_are_decided_together_and_no_other(console):
    user = console(red=RED, amber=AMBER, green=GREEN).press("down", "space", "space")
    assert "2 marked events: 1 AMBER, 1 green" in user.press("d").words
    user.press("w", "enter")
    assert {row.secondary_name: row.status for row in user.workspace.rows()} == {
        "RED ROCK": "new",
        "AMBER BOLT": "watch",
        "CALM FOIL": "watch",
    }
    assert "marked" not in user.words


@pytest.mark.slow
def test_a_mark_that_the_filter_hides_gets_no_decision(console):
    user = console(red=RED, green=GREEN).press("space").type("/green").press("enter", "d", "i", "enter")
    assert {row.secondary_name: row.status for row in user.workspace.rows()} == {
        "RED ROCK": "new",
        "CALM FOIL": "ignore",
    }


@pytest.mark.slow
def test_a_worse_message_that_arrives_while_the_note_is_typed_reopens_the_event(console, paths):
    user = console(amber=AMBER).type("diharmless")
    write_messages(paths.inbox, worse=update(AMBER, radial_m=25.0))
    user.sees("1 RED").press("enter").sees("reopened 1 event")
    user.until(lambda: "reopened" in user.cursor)


@pytest.mark.slow
@pytest.mark.parametrize("size", [(120, 36), (80, 24)])
def test_a_green_burn_is_selected_in_two_keys_and_survives_a_restart(console, size):
    user = console(size=size, red=RED).press("m", "enter")
    burn = user.workspace.event("90001-91001").burn
    assert NOW < burn.epoch < RED.tca
    assert burn.pc < 1e-5
    user.close()
    user = console(size=size)
    assert "planned" in user.cursor
    assert f"{burn.epoch:%H:%M:%S}" in user.press("enter").words


def test_the_summary_is_copied_through_the_terminal(console):
    user = console(red=RED).press("y")
    assert "RED ROCK passes 104 m from DEMO-1 in 30h00m" in user.app.clipboard
