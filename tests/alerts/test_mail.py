"""Mail on a red that gets worse, on a recommended burn that no longer works, and on every message."""

import math
import re

import pytest

from ccconsole.alerts import content, manual
from ccconsole.alerts.channels.mail import MailChannel
from ccconsole.alerts.detector import AlertDetector
from ccconsole.alerts.dispatcher import Dispatcher
from ccconsole.config.policy import Level
from ccconsole.formats.cdm.write import to_xml
from ccconsole.store.outbox import Alert, AlertKind
from ccconsole.workspace import decisions
from ccconsole.workspace.clock import SetClock
from tests.alerts.servers import Mailroom, hook
from tests.alerts.test_dispatcher import DUTY, errors, room, text_of  # noqa: F401
from tests.clock import START
from tests.samples import HOUR, deliver, message, only_event, open_workspace

QUIET = '[alerts]\nquiet_after = "0h"\n'
PLAIN = f'security = "none"\nto = "{DUTY}"\nattach = []\n'
EVERY = PLAIN + "every_message = true"


def subjects(server):
    found = [mail["Subject"].removeprefix("[ccconsole] ") for mail in server.to(DUTY)]
    server.mails.clear()
    return found


def with_pc(pc, hours_ago):
    """Pc falls with the radial miss as a Gaussian of 16.2 m, from 4e-3 at most."""
    return message(radial_m=16.2 * math.sqrt(2 * math.log(4e-3 / pc)), hours_ago=hours_ago)


@pytest.mark.parametrize(
    ("pcs", "expected"),
    [
        ([2e-5, 1e-4, 4e-4, 5e-4, 2e-3], "level - worse - -"),  # small steps add up, from the last such alert
        ([3e-3, 2e-5, 5e-4], "level - worse"),  # from the lowest
        ([1e-10, 3e-3], "- level"),
    ],
)
def test_a_red_that_gets_tenfold_worse(tmp_path, pcs, expected):
    said = []
    for place, pc in enumerate(pcs):
        workspace = open_workspace(tmp_path, QUIET + "[thresholds]\nred = 1e-5\namber = 1e-6")
        alerts = AlertDetector(deliver(workspace, with_pc(pc, 20 - place))).detect()
        said += ["+".join(alert.kinds) for alert in alerts] or ["-"]
    assert said == expected.split()


def test_a_negligible_pc_is_not_worse_where_a_rule_on_the_miss_makes_it_red(tmp_path):
    workspace = open_workspace(tmp_path, QUIET + "[thresholds]\nred_miss_m = 1000")
    detector = AlertDetector(workspace)
    said = []
    for place, pc in enumerate([1e-20, 1e-12, 1e-5]):
        deliver(workspace, with_pc(pc, 20 - place))
        said.append([alert.kinds for alert in detector.detect()])
    assert said == [[("level",)], [], [("worse",)]]


@pytest.mark.slow
def test_a_recommended_burn_that_no_longer_works_gets_one_mail_with_a_new_one(tmp_path):
    """From 41 m above, the cheapest burn widens the gap. From 41 m below, with the same Pc, it closes it."""
    server = Mailroom()
    config = QUIET + '[timeline]\nuplink = "2h"\n' + server.config(PLAIN)

    def mails_after(*messages):
        manual.send_all(deliver(open_workspace(tmp_path, config), *messages))
        texts = [" ".join(text_of(mail).split()) for mail in server.to(DUTY)]
        return texts, subjects(server)

    with server.open():
        (first,), _ = mails_after(message("red", hours_ago=9))
        burn = re.search(r"The cheapest burn for .*? is (\S+ cm/s)", first)[1]
        assert mails_after(message(hours_ago=8, radial_m=40.5)) == ([], [])
        (second,), (subject,) = mails_after(message(hours_ago=7, radial_m=-41.0))
        assert subject == "RED: DEMO-1 and FRAGMENT 91001 (recommendation)"
        assert f"the last mail recommended ({burn} at" in second
        assert re.search(r"The cheapest burn for .*? is (\S+ cm/s)", second)[1] != burn
        assert mails_after() == ([], [])
        workspace = open_workspace(tmp_path)
        decisions.decide(workspace, only_event(workspace), "ignore")
        assert "recommendation" not in str(mails_after(message("red", hours_ago=6))[1])


@pytest.mark.slow
def test_every_message_gets_one_mail_after_the_alerts_and_pages_nobody(tmp_path, room):  # noqa: F811
    def subjects_after(*messages):
        AlertDetector(deliver(workspace, *messages)).detect()
        assert not any(errors(workspace))
        return subjects(room)

    greens = [message(secondary=91010 + number) for number in range(4)]
    with room.open(), hook() as pager:
        workspace = open_workspace(tmp_path, QUIET + pager.config + room.config(EVERY))
        assert subjects_after(*greens, message("red", hours_ago=2), message(hours_ago=9, tca=START - HOUR)) == [
            "RED: DEMO-1 and FRAGMENT 91001",
            *(f"GREEN: DEMO-1 and FRAGMENT {91010 + number} (message)" for number in range(4)),
        ]
        assert subjects_after(to_xml(greens[0])) == []
        assert subjects_after(message(hours_ago=3)) == ["RED: DEMO-1 and FRAGMENT 91001 (message)"]  # an older green
        assert subjects_after(*(message(secondary=92000 + number) for number in range(21))) == ["21 alerts: 21 GREEN"]
    outbox = workspace.store.outbox
    assert [delivery.alert.kinds for delivery in outbox.waiting("webhook")] == [("level",)]
    assert [alert.kinds for alert in outbox.latest_alerts(5)] == [("level",)]


def test_the_most_severe_mail_goes_first(tmp_path, room):  # noqa: F811
    workspace = open_workspace(tmp_path, room.config())
    deliver(workspace, message("amber"), "junk", message("red", secondary=91002))
    with room.open():
        manual.send_all(workspace)
    assert [subject.partition(":")[0] for subject in subjects(room)] == ["RED", "AMBER", "Rejected"]


def test_in_a_replay_each_message_is_told_as_its_time_comes(tmp_path, room):  # noqa: F811
    deliver(open_workspace(tmp_path, room.config(EVERY)), *(message(hours_ago=hours) for hours in (9, 5, 7)))
    workspace = open_workspace(tmp_path, now=SetClock(START - 8 * HOUR))
    detector = AlertDetector(workspace)
    counts = []
    for hours in (8, 6, 6, 1):
        workspace.now = SetClock(START - hours * HOUR)
        counts.append(len(detector.detect()))
    assert counts == [0, 1, 0, 1]


def test_a_mail_that_is_too_large_goes_without_its_attachments(tmp_path, room, monkeypatch):  # noqa: F811
    large = content.Attachment("a.xlsx", "application/zip", bytes(50_000))
    monkeypatch.setattr(content, "_documents", lambda *_: ("The summary", (large,), None))
    workspace = deliver(open_workspace(tmp_path, room.config()), message("red"))
    AlertDetector(workspace).detect()
    with room.open(data_size_limit=28_000):
        assert errors(workspace) == [None]
    (mail,) = room.to(DUTY)
    assert re.search(r"The summary.*attachments were left out.*552", text_of(mail), re.DOTALL)


@pytest.mark.parametrize(("limit", "delivered"), [(28_000, 500), (100, 0)])
def test_a_digest_that_is_too_large_is_split_but_not_without_end(tmp_path, room, limit, delivered):  # noqa: F811
    workspace = open_workspace(tmp_path, room.config())
    with workspace.store.writing():
        for number in range(500):
            alert = Alert(START, (AlertKind.LEVEL,), f"RED: ROCK {number}", "x" * 100, Level.RED, f"1-{number}")
            workspace.store.outbox.add(alert, [("mail", DUTY)])
    with room.open(data_size_limit=limit):
        results = list(Dispatcher(workspace, MailChannel).deliver())
    told = re.findall(r"ROCK (\d+)", "".join(map(text_of, room.to(DUTY))))
    assert (told, len(workspace.store.outbox.waiting())) == (list(map(str, range(delivered))), 500 - delivered)
    assert len(results) <= 8
