"""Messages become the same events in any order, and ids and decisions stay with them."""

import random
from dataclasses import replace
from datetime import timedelta

import pytest

from ccconsole.errors import UsageError
from ccconsole.events.checks import event_flags
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.workspace import decisions
from tests.formats.samples import SYNTAXES, as_mail, as_zip
from tests.reference import DATA, needs_data
from tests.samples import HOUR, TCA, deliver, drop, ingest, levels, message, only_event, open_workspace

SECOND = timedelta(seconds=1)


def picture(workspace):
    """An id names the first TCA that was heard of, so it alone may depend on the order."""
    return sorted(
        (row._replace(id="") for row in workspace.rows()), key=lambda row: (row.tca_s, row.primary_id, row.secondary_id)
    )


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize(
    ("pattern", "events", "messages"),
    [
        ("iss/*", 3, [1, 2, 3]),
        ("geo-series/*", 1, [39]),
        ("formation/*", 8, None),
        ("public/*", 4, None),
        ("spacetrack/*[Yy][Aa][Mm]*", 1, None),
    ],
)
def test_real_messages_give_the_same_events_in_any_order_and_twice(tmp_path, pattern, events, messages):
    files, pictures = sorted((DATA / "cdm").glob(pattern)), []
    for seed in range(2):
        workspace = open_workspace(tmp_path / str(seed))
        for file in random.Random(seed).sample(files, len(files)) if seed else files:
            assert not ingest(workspace, file)[0].rejections
        once = workspace.rows()
        again = ingest(workspace, *(drop(workspace, file.read_bytes()) for file in files))
        assert sum(each.new for each in again) == 0
        assert workspace.rows() == once
        pictures.append(picture(workspace))
    assert pictures[0] == pictures[1]
    assert len(once) == events
    assert messages in (None, sorted(row.messages for row in once))
    if "geo" in pattern:
        assert len(only_event(workspace).sources) == 4


def test_the_made_up_messages_have_the_levels_they_are_named_for(tmp_path):
    workspace, names = open_workspace(tmp_path), ["amber", "green", "red", "unknown"]
    deliver(workspace, *(message(level, secondary=91000 + place) for place, level in enumerate(names)))
    assert [levels([row])[0] for row in sorted(workspace.rows(), key=lambda row: row.secondary_id)] == names


@pytest.mark.parametrize("seed", range(4))
def test_shuffled_arrival_gives_the_same_events(tmp_path, seed):
    dice = random.Random(seed)
    messages = [
        message(
            dice.choice(["red", "amber", "green", "unknown"]),
            hours_ago=dice.choice([1, 1.05, 9, 30]),
            secondary=dice.choice([91001, 91002]),
            tca=TCA + dice.choice([0, 5, 150, 590, 1150, 5700]) * SECOND,
            originator=dice.choice("AB"),
        )
        for _ in range(16)
    ]
    messages = [each.swapped() if dice.random() < 0.3 else each for each in messages]
    together, singly = open_workspace(tmp_path / "a"), open_workspace(tmp_path / "b")
    ingest(together, drop(together, "".join(map(to_kvn, messages))))
    deliver(singly, *dice.sample(messages, len(messages)))
    assert picture(together) == picture(singly)


def test_a_message_counts_once_in_every_syntax_and_container(tmp_path):
    workspace, sent = open_workspace(tmp_path), message("red")
    forms = [write(sent) for write in SYNTAXES.values()]
    forms += [as_zip({"a.cdm": to_kvn(sent)}), as_mail(files={"a.cdm": to_kvn(sent)}), sent.swapped()]
    receipts = ingest(workspace, *(drop(workspace, each) for each in forms))
    assert [len(each.serials) for each in receipts] == [1] * len(forms)
    assert sum(each.new for each in receipts) == 1
    assert [(row.messages, row.level, row.primary_id) for row in workspace.rows()] == [(1, 3, "90001")]


def test_the_operators_satellite_is_the_primary_whichever_comes_first(tmp_path):
    workspace = open_workspace(tmp_path, "[satellites.90001]")
    deliver(workspace, message(hours_ago=5).swapped(), message(hours_ago=1))
    assert [each.assessment.primary.id for each in only_event(workspace).updates] == ["90001", "90001"]


@pytest.mark.parametrize("order", [("red", "green"), ("green", "red")])
def test_equal_headers_with_other_states_are_two_flagged_messages_and_the_worse_counts(tmp_path, order):
    workspace = open_workspace(tmp_path)
    deliver(workspace, *map(message, order))
    event = only_event(workspace)
    assert (len(event.updates), event.assessment.level.word) == (2, "red")
    assert "twin" in [flag.code for flag in event_flags(event)]


def test_the_latest_message_goes_by_creation_and_not_by_arrival(tmp_path):
    workspace = open_workspace(tmp_path)
    deliver(workspace, message("red", hours_ago=1), message("green", hours_ago=9))
    assert levels(workspace.rows()) == ["red"]


@pytest.mark.parametrize(
    ("apart_s", "hours_ago", "originator", "events"),
    [(599, 9, "DEMO", 1), (601, 9, "DEMO", 2), (59, 1.1, "DEMO", 1), (61, 1.1, "DEMO", 2), (61, 1.1, "OTHER", 1)],
)
def test_when_two_tcas_are_one_event(tmp_path, apart_s, hours_ago, originator, events):
    workspace = open_workspace(tmp_path)
    deliver(workspace, message(), message(hours_ago=hours_ago, tca=TCA + apart_s * SECOND, originator=originator))
    assert len(workspace.rows()) == events


def test_a_stale_red_stays_until_it_is_acknowledged(tmp_path):
    workspace = open_workspace(tmp_path)
    deliver(workspace, message("red", hours_ago=30, originator="OLD"), message("green"))
    event = only_event(workspace)
    assert levels(workspace.rows()) == ["red"]
    assert "stale" in [flag.code for flag in event_flags(event)]
    with pytest.raises(UsageError, match="DEMO is current"):
        decisions.acknowledge(workspace, event, "demo")
    decisions.acknowledge(workspace, event, "old")
    assert levels(workspace.rows()) == ["green"]
    deliver(workspace, message("red", hours_ago=28, originator="OLD"))
    assert levels(workspace.rows()) == ["red"]


def test_a_pinned_source_sets_the_level_until_it_is_unpinned(tmp_path):
    workspace = open_workspace(tmp_path)
    deliver(workspace, message("red", originator="A"), message("green", originator="B"))
    assert levels(workspace.rows()) == ["red"]
    event = decisions.pin(workspace, only_event(workspace), "B")
    assert levels(workspace.rows()) == ["green"]
    decisions.pin(workspace, event, None)
    assert levels(workspace.rows()) == ["red"]


@pytest.mark.parametrize(("red_h", "green_h"), [(1, 2), (1, 40), (40, 1)])
def test_a_pinned_green_that_hides_a_red_is_flagged_whichever_is_stale(tmp_path, red_h, green_h):
    workspace = open_workspace(tmp_path)
    deliver(workspace, message("red", red_h, originator="A"), message("green", green_h, originator="B"))
    texts = {flag.code: flag.text for flag in event_flags(decisions.pin(workspace, only_event(workspace), "B"))}
    assert "A red, B green" in texts["sources_disagree"]


@pytest.mark.parametrize(
    ("first", "then", "status"),
    [
        ("amber", "red", "reopened"),
        ("green", "unknown", "reopened"),
        ("red", "deep red", "reopened"),
        ("red", "red", "ignore"),
        ("red", "amber", "ignore"),
    ],
)
def test_a_higher_level_or_a_tenfold_pc_reopens_an_event(tmp_path, first, then, status):
    workspace = open_workspace(tmp_path)
    deliver(workspace, message(first, hours_ago=9))
    decisions.decide(workspace, only_event(workspace), "ignore")
    deliver(workspace, message(then))
    assert [row.status for row in workspace.rows()] == [status]


def test_a_worse_message_that_came_while_the_operator_typed_reopens_at_once(tmp_path):
    workspace = open_workspace(tmp_path)
    deliver(workspace, message("amber", hours_ago=9))
    seen = only_event(workspace)
    deliver(workspace, message("red"))
    assert decisions.decide(workspace, seen, "ignore").status == "reopened"


def test_both_ids_and_both_journals_survive_a_merge(tmp_path):
    workspace = open_workspace(tmp_path)
    deliver(workspace, message(hours_ago=9), message(hours_ago=7, tca=TCA + 1000 * SECOND))
    first, second = (workspace.event(row.id) for row in sorted(workspace.rows(), key=lambda row: row.tca_s))
    decisions.decide(workspace, first, "watch", "one")
    decisions.decide(workspace, second, "track", "two")
    revision = workspace.store.revision
    deliver(workspace, message(hours_ago=5, tca=TCA + 500 * SECOND))
    assert only_event(workspace).id == workspace.event(second.id).id == first.id
    assert [entry.note for entry in only_event(workspace).journal] == ["one", "two"]
    assert workspace.view().changes(revision).merged == [second.id]


def test_a_split_keeps_the_id_and_leaves_the_decision_with_the_message_it_was_made_on(tmp_path):
    workspace, later = open_workspace(tmp_path), TCA + 150 * SECOND
    deliver(workspace, message("amber", hours_ago=9), message("amber", hours_ago=5, tca=later))
    event = decisions.decide(workspace, only_event(workspace), "ignore")
    deliver(workspace, message("amber", hours_ago=5))
    first, second = sorted(workspace.rows(), key=lambda row: row.tca_s)
    assert (first.id, first.status, second.status) == (event.id, "new", "ignore")


def test_an_id_survives_an_earlier_tca_and_a_restart(tmp_path):
    workspace = open_workspace(tmp_path)
    deliver(workspace, message(hours_ago=9))
    event = decisions.decide(workspace, only_event(workspace), "watch")
    deliver(workspace, message(tca=TCA - HOUR / 12))
    assert [(row.id, row.status, row.messages) for row in open_workspace(tmp_path).rows()] == [(event.id, "watch", 2)]


def test_the_operators_radius_and_primary_hold_for_later_messages(tmp_path):
    workspace = open_workspace(tmp_path)
    deliver(workspace, message(hours_ago=9))
    decisions.swap_primary(workspace, decisions.set_radius(workspace, only_event(workspace), 33.0))
    deliver(workspace, message())
    assert {(each.assessment.hbr.metres, each.assessment.primary.id) for each in only_event(workspace).updates} == {
        (33.0, "91001")
    }


def test_messages_with_absurd_numbers_are_stored_or_listed_and_stop_nothing(tmp_path):
    workspace, dice, lines = open_workspace(tmp_path), random.Random(5), to_kvn(message("red")).splitlines()
    numbers = [place for place, line in enumerate(lines) if line.endswith("]") and not line.startswith("COMMENT")]
    for _ in range(60):
        edited = list(lines)
        for place in dice.sample(numbers, dice.randint(1, 4)):
            edited[place] = f"{lines[place].split()[0]} = {dice.choice(['0', '-1', '1e-300', '1e59', '-1e30', '1e14'])}"
        drop(workspace, "\n".join(edited).replace("91001", dice.choice(["91001", "91002", "91003"])) + "\n")
    receipts = ingest(workspace, workspace.paths.inbox)
    assert [len(each.serials) + len(each.rejections) for each in receipts] == [1] * 60
    assert len(workspace.rows()) == 3


@pytest.mark.parametrize("fault", [lambda: 1 / 0, lambda: float("nan")])
def test_a_message_that_breaks_the_engine_is_listed_and_costs_no_other(tmp_path, monkeypatch, fault):
    from ccconsole.assessment import assess

    def tracking_key(each):
        return fault() if each.message_id == "poison" else None

    monkeypatch.setattr(assess, "tracking_key", tracking_key)
    workspace = open_workspace(tmp_path)
    deliver(workspace, to_kvn(replace(message(secondary=91002), message_id="poison")) + to_kvn(message("red")))
    assert levels(workspace.rows()) == ["red"]
    assert "message poison could not be assessed" in workspace.rejections()[0].cause


def test_a_green_dated_long_after_its_tca_hides_no_red(tmp_path):
    event = only_event(deliver(open_workspace(tmp_path), message("green", hours_ago=-24 * 30), message("red")))
    assert event.assessment.level.word == "red"
    assert [flag.code for flag in event.updates[-1].assessment.flags] == ["misdated"]


def test_two_objects_with_no_id_are_two_events(tmp_path):
    red = message("red", hours_ago=3, secondary="UNKNOWN", name="FIRST")
    green = message("green", secondary="UNKNOWN", name="SECOND", tca=TCA + 300 * SECOND)
    assert levels(deliver(open_workspace(tmp_path), red, green).rows()) == ["green", "red"]
