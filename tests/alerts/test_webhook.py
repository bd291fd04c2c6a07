"""Each webhook gets every alert in its own format, whatever becomes of another alert or another webhook."""

import json

import pytest

from ccconsole.alerts import manual
from ccconsole.alerts.channels.webhook import WebhookChannel
from ccconsole.alerts.detector import AlertDetector
from ccconsole.alerts.dispatcher import Dispatcher
from ccconsole.config.policy import Level
from ccconsole.store.outbox import Alert, AlertKind
from tests.clock import START
from tests.providers.servers import Fault, Reply, WebServer
from tests.samples import deliver, drop, message, open_workspace
from tests.service.running import PATIENCE_S, eventually, following, hurry

FORMATS = ["json", "text", "slack", "teams", "pagerduty"]


class Receiver(WebServer):
    def __init__(self, largest_bytes=28_000):
        super().__init__()
        self.largest_bytes = largest_bytes
        self.posts = []
        self.hangs_up = False  # in place of a 413

    def config(self, format="json", table="webhook"):
        return f'[{table}]\nurl = "{self.url}/secret-path"\nformat = "{format}"\n'

    def answer(self, request):
        if len(request.body.encode()) > self.largest_bytes:
            if self.hangs_up:
                raise ConnectionResetError
            return Reply(413)
        if "POISON" in request.body:
            return Reply(400)
        self.posts.append(json.loads(request.body))
        return Reply(202)


@pytest.fixture
def receiver(monkeypatch):
    monkeypatch.setenv("CCCONSOLE_PAGERDUTY_KEY", "routing-secret")
    with Receiver() as server:
        yield server


def queue(workspace, texts):
    with workspace.store.writing():
        for number, text in enumerate(texts):
            alert = Alert(START, (AlertKind.LEVEL,), f"RED: DEMO-1 and ROCK {number}", text, Level.RED, f"1-{number}")
            workspace.store.outbox.add(alert, [("webhook", name) for name in workspace.config.alerts.webhooks])
    return workspace


@pytest.mark.parametrize("format", [*FORMATS[:-1], pytest.param("pagerduty", marks=pytest.mark.slow)])
def test_500_alerts_reach_a_webhook_that_refuses_bodies_over_28_kb(tmp_path, receiver, format):
    texts = [
        f"Number {number:03}. Now red. Pc 1.6e-04 (2d), miss 41 m, TCA 2026-12-25 12:00Z." for number in range(500)
    ]
    workspace = queue(open_workspace(tmp_path, receiver.config(format)), texts)
    assert manual.send_all(workspace) == 500
    shown = [post.get("alerts") or post.get("payload", {}).get("summary") or post for post in receiver.posts]
    assert [part[:3] for part in json.dumps(shown).split("Number ")[1:]] == [f"{number:03}" for number in range(500)]
    print(format, len(receiver.requests), "requests", len(receiver.posts), "accepted")


@pytest.mark.parametrize(("largest_bytes", "delivered"), [(28_000, 500), (0, 0)])
def test_a_large_post_that_gets_no_status_is_split_but_not_without_end(tmp_path, receiver, largest_bytes, delivered):
    receiver.hangs_up = True
    receiver.largest_bytes = largest_bytes
    assert manual.send_all(queue(open_workspace(tmp_path, receiver.config()), ["Now red."] * 500)) == delivered
    assert sum(len(post["alerts"]) for post in receiver.posts) == delivered
    assert len(receiver.requests) < 16


@pytest.mark.parametrize(("bad", "error"), [("POISON", "answered 400"), ("x" * 30_000, "this alert is too large")])
def test_an_alert_that_is_refused_holds_up_no_other(tmp_path, receiver, bad, error):
    now_s = [START.timestamp()]
    workspace = queue(open_workspace(tmp_path, receiver.config()), ["a", "b", bad, "c"])
    dispatcher = Dispatcher(workspace, WebhookChannel, lambda: now_s[0])
    list(dispatcher.deliver())
    asked = len(receiver.requests)
    queue(workspace, ["d"])
    list(dispatcher.deliver())
    assert [alert["text"] for post in receiver.posts for alert in post["alerts"]] == ["a", "b", "c", "d"]
    (failure,) = workspace.store.outbox.failures()
    assert (failure.deliveries, error in failure.error, len(receiver.requests)) == (1, True, asked + 1)
    now_s[0] += 5
    assert [result.error for result in dispatcher.deliver()] == [failure.error]


def test_a_server_that_fails_is_asked_once_and_the_order_is_kept(tmp_path, receiver):
    workspace = queue(open_workspace(tmp_path, receiver.config("pagerduty")), ["a", "b", "c"])
    receiver.fail("", None, Reply(429))
    assert (manual.send_all(workspace), len(receiver.requests), manual.send_all(workspace)) == (1, 2, 2)
    assert [post["payload"]["summary"][-1] for post in receiver.posts] == ["a", "b", "c"]


def test_each_format_has_its_receivers_shape_and_no_markup(tmp_path, receiver):
    config = "".join(receiver.config(format, f"webhooks.{format}") for format in FORMATS)
    workspace = deliver(open_workspace(tmp_path, config), message("red", name="<!here> [a](b) *c* @d &e"))
    assert manual.send_all(workspace) == 5
    released, text, slack, teams, pagerduty = receiver.posts
    title = "RED: DEMO-1 and (!here) (a)(b) c \uff20d &e"
    assert (list(released), list(text), list(slack)) == (["text", "alerts"], ["text"], ["text"])
    assert text["text"].startswith(f"{title}. Now red.")
    assert slack["text"].startswith(f"*{title.replace('&', '&amp;')}*\nNow red.")
    (attachment,) = teams["attachments"]
    assert (teams["type"], attachment["contentType"]) == ("message", "application/vnd.microsoft.card.adaptive")
    assert (attachment["content"]["type"], attachment["content"]["body"][0]["text"]) == ("AdaptiveCard", title)
    assert (pagerduty["routing_key"], pagerduty["event_action"]) == ("routing-secret", "trigger")
    assert (pagerduty["payload"]["severity"], pagerduty["payload"]["source"]) == ("critical", "ccconsole")
    assert not any(b"secret" in path.read_bytes() for path in tmp_path.glob("ccconsole.db*"))


def test_the_longest_card_stays_under_the_limit_of_teams(tmp_path, receiver):
    manual.send_all(queue(open_workspace(tmp_path, receiver.config("teams")), ['"\u885b\\' * 9000] * 30))
    assert len(receiver.posts) == len(receiver.requests)


def test_an_incident_is_resolved_only_when_its_event_turns_green(tmp_path, receiver):
    workspace = open_workspace(tmp_path, receiver.config("pagerduty"))
    for place, level in enumerate(["red", "amber", "green"]):
        AlertDetector(deliver(workspace, message(level, hours_ago=9 - place))).detect()
    manual.send_all(workspace)
    assert [post["event_action"] for post in receiver.posts] == ["trigger", "trigger", "resolve"]
    assert len({post["dedup_key"] for post in receiver.posts}) == 1


def test_a_missing_routing_key_is_named(tmp_path, receiver, monkeypatch):
    monkeypatch.delenv("CCCONSOLE_PAGERDUTY_KEY")
    errors = manual.send_test(open_workspace(tmp_path, receiver.config() + receiver.config("pagerduty", "webhooks.p")))
    assert (errors["webhook", ""], "put it in CCCONSOLE_PAGERDUTY_KEY" in errors["webhook", "p"]) == (None, True)


def test_what_waits_for_a_removed_webhook_is_a_failure_until_it_is_cancelled(tmp_path, receiver):
    queue(open_workspace(tmp_path, receiver.config(table="webhooks.old")), ["a"])
    workspace = open_workspace(tmp_path, receiver.config())
    assert (manual.send_all(workspace), receiver.requests) == (0, [])
    assert "no [webhooks.old]" in workspace.store.outbox.failures()[0].error
    assert manual.cancel(workspace, "old") == 1


def test_a_webhook_that_hangs_delays_no_other(tmp_path, receiver, monkeypatch):
    hurry(monkeypatch)
    monkeypatch.setattr("ccconsole.alerts.channels.webhook.TIMEOUT_S", 10 * PATIENCE_S)
    with Receiver() as silent:
        silent.fail("", Fault.HANG)
        workspace = open_workspace(tmp_path, silent.config() + receiver.config(table="webhooks.second"))
        with following(workspace):
            drop(workspace, message("red"))
            assert silent.hanging.wait(PATIENCE_S)
            drop(workspace, message("red", secondary=91002))
            eventually(lambda: len(receiver.posts) == 2)
            silent.closing.set()
