import random

import pytest

from ccconsole.errors import UsageError
from ccconsole.events.listing import SORT_KEYS, parse_filter
from ccconsole.events.rows import EventRow
from ccconsole.events.sorted_rows import SortedRows


def row(number, dice):
    pc = dice.choice([None, 10 ** dice.uniform(-9, -2)])
    known = {
        "id": f"e{number}",
        "level": dice.randrange(4),
        "tca_s": float(dice.randrange(200)),
        "primary_name": dice.choice(["HST", "aqua"]),
        "secondary_name": f"DEB {number % 7}",
        "pc": pc,
        "pc_counted": pc,
        "rise": dice.choice([0.0, 1.0]),
        "miss_m": dice.choice([None, 50.0, 2000.0]),
        "tags": dice.choice(["", "DIL", "OLD BIG"]),
        "status": dice.choice(["new", "watch", "reopened"]),
    }
    return EventRow(**dict.fromkeys(EventRow._fields) | EventRow._field_defaults | known)


@pytest.mark.parametrize("column", SORT_KEYS)
def test_changes_one_by_one_give_what_sorting_afresh_gives(column):
    dice, rows, board = random.Random(column), {}, SortedRows(0.0)
    board.sort(column, inverted=dice.random() < 0.5)
    board.filter("!watch")
    for now_s in range(0, 150, 3):
        changed = [row(dice.randrange(60), dice) for _ in range(4)]
        gone = {f"e{dice.randrange(60)}"} - {each.id for each in changed}
        rows = {key: each for key, each in (rows | {each.id: each for each in changed}).items() if key not in gone}
        board.apply(changed, gone)
        board.advance(now_s)
        shown = [each for each in rows.values() if each.status != "watch"]
        shown.sort(key=lambda each: (SORT_KEYS[column](each), each.tca_s, each.id), reverse=board.inverted)
        shown.sort(key=lambda each: each.tca_s <= now_s)
        assert [board[index] for index in range(len(board))] == shown
        assert [board.index(each.id) for each in shown] == list(range(len(shown)))
        assert board.counts[None] == sum(each.tca_s <= now_s for each in rows.values())


@pytest.mark.parametrize(
    ("text", "passes"),
    [
        ("red", True),
        ("amber RED hst", True),
        ("red aqua", False),
        ("pc > 1e-6", True),
        ("pc<1e-6", False),
        ("miss<1km", False),
        ("radial<1", True),
        ("flag:dil", True),
        ("flag:diluted !flag:old", True),
        ("in<1min open", False),
        ("in<2min open", True),
    ],
)
def test_the_filter(text, passes):
    facts = {"level": 3, "pc_counted": 2e-4, "miss_m": 1500.0, "tca_s": 100.0, "tags": "DIL", "status": "new"}
    assert parse_filter(text)(row(1, random.Random(0))._replace(primary_name="HST", **facts), 0.0) is passes


@pytest.mark.parametrize("text", ["pc>high", "size>3", "flag:zz", "pc>"])
def test_a_filter_that_is_not_understood_is_refused(text):
    with pytest.raises(UsageError):
        parse_filter(text)
