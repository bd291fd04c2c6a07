"""Alerts reach the right people, once the server lets them, and never in a storm."""

import io
import socket

import openpyxl
import pytest
from lxml import etree

from ccconsole.alerts import content, manual
from ccconsole.alerts.channels.base import Channel, DeliveryResult
from ccconsole.alerts.channels.mail import MailChannel
from ccconsole.alerts.channels.report import ReportChannel
from ccconsole.alerts.channels.webhook import WebhookChannel
from ccconsole.alerts.detector import AlertDetector
from ccconsole.alerts.dispatcher import Dispatcher
from ccconsole.errors import StoreError
from ccconsole.formats.cdm.write import to_kvn
from tests.alerts.servers import HOST, Mailroom, certified, hook
from tests.clock import START
from tests.samples import HOUR, deliver, drop, message, open_workspace
from tests.service.running import PATIENCE_S, eventually, following, hurry

DUTY = "duty@example.org"
LISTS = f'security = "none"\nto = "{DUTY}"\n[mail.satellites]\n090001 = ["one@example.org"]\n90002 = "two@example.org"'


DOCUMENTS = content._documents


@pytest.fixture
def room(monkeypatch):
    monkeypatch.setattr(content, "_documents", lambda *_: ("", (), None))  # they take a second for each mail
    return Mailroom()


def raised(workspace, *contents):
    deliver(workspace, *contents)
    AlertDetector(workspace).detect()
    return workspace


def errors(workspace, channel=MailChannel):
    return [outcome.error for outcome in Dispatcher(workspace, channel).deliver()]


def text_of(mail):
    return mail.get_body().get_content()


def test_nothing_is_queued_unless_it_is_configured(tmp_path):
    outbox = raised(open_workspace(tmp_path), message("red")).store.outbox
    assert (len(outbox.alerts()), outbox.waiting()) == (1, [])


@pytest.mark.slow
def test_mail_reaches_the_right_list_with_the_summary_and_the_attachments(tmp_path, room, monkeypatch):
    monkeypatch.setattr(content, "_documents", DOCUMENTS)
    workspace = raised(
        open_workspace(tmp_path, room.config(LISTS)), message("red"), message("unknown", primary=90002), "junk"
    )
    with room.open():
        assert errors(workspace) == [None] * 3
    (one,), (two,) = room.to("one@example.org"), room.to("two@example.org")
    assert one["Subject"] == "[ccconsole] RED: DEMO-1 and FRAGMENT 91001"
    assert two["Subject"] == "[ccconsole] UNKNOWN: DEMO-2 and FRAGMENT 91001"
    assert len(room.to(DUTY)) == 3
    assert "Conjunction report" in text_of(one)
    sheet, page, plot = one.iter_attachments()
    assert "B-plane" in page.get_content()
    assert (plot.get_content_type(), etree.fromstring(plot.get_content())[0].text[:7]) == ("image/svg+xml", "B-plane")
    book = openpyxl.load_workbook(io.BytesIO(sheet.get_content()))
    assert any("FRAGMENT 91001" in str(cell) for row in book.worksheets[0].values for cell in row)
    assert workspace.store.outbox.waiting() == []


def test_with_the_server_down_and_then_up_each_alert_arrives(tmp_path, room):
    workspace, now = open_workspace(tmp_path, room.config()), [1000.0]
    post, pauses = Dispatcher(raised(workspace, message("amber", hours_ago=9)), MailChannel, timer=lambda: now[0]), []
    for _ in range(8):
        assert "refused" in next(post.deliver()).error
        assert list(post.deliver()) == []
        pauses.append(workspace.store.outbox.waiting()[0].due_s - now[0])
        now[0] += pauses[-1]
    assert pauses == [5, 10, 20, 40, 80, 160, 300, 300]
    assert str(workspace.store.outbox.failures()[0]) == f"mail {DUTY}: {HOST} port {room.port}: Connection refused"
    raised(workspace, message("red"), message("amber", secondary=91002))
    with room.open():
        assert errors(open_workspace(tmp_path)) == [None, None]
    first, second = map(text_of, room.to(DUTY))
    assert ("Now amber." in first, "Now red; it was amber." in first, "FRAGMENT 91002" in second) == (True,) * 3
    assert workspace.store.outbox.failures() == []


def test_a_refused_address_is_tried_again_alone(tmp_path, room):
    workspace = raised(open_workspace(tmp_path, room.config(LISTS)), message("red"))
    room.refused.add(DUTY)
    with room.open():
        assert set(errors(workspace)) == {None, f"{HOST} answered 550 no such mailbox"}
        assert errors(workspace) == [f"{HOST} answered 550 no such mailbox"]
        room.refused.clear()
        assert errors(workspace) == [None]
    assert [recipients for recipients, _ in room.mails] == [["one@example.org"], [DUTY]]


def test_a_backlog_gives_one_digest_and_past_events_none(tmp_path, room, monkeypatch):
    hurry(monkeypatch)
    workspace = open_workspace(tmp_path, room.config())
    for level, count, first in (("amber", 70, 100000), ("red", 2, 200000)):
        text = to_kvn(message(level))
        for number in range(count):
            drop(workspace, text.replace("91001", str(first + number)))
    drop(workspace, message("red", hours_ago=9, tca=START - HOUR))
    drop(workspace, "junk")
    monkeypatch.setattr("ccconsole.workspace.ingest.inbox.SETTLE_S", 0.0)  # all files are taken at the first look
    with room.open(), following(workspace):
        eventually(lambda: room.mails and not workspace.store.outbox.waiting())
    (mail,) = room.to(DUTY)
    assert mail["Subject"] == "[ccconsole] 73 alerts: 2 RED, 70 AMBER, 1 rejected"
    assert "RED" in text_of(mail).splitlines()[0]
    assert all(f"FRAGMENT {100000 + number}" in text_of(mail) for number in range(70))


def test_a_steady_stream_turns_into_a_digest_a_minute(tmp_path, room):
    workspace, now = open_workspace(tmp_path, room.config()), [0.0]
    post = Dispatcher(workspace, MailChannel, timer=lambda: now[0])
    with room.open():
        for number in range(16):
            now[0] += 10
            raised(workspace, message("amber", secondary=91000 + number))
            list(post.deliver())
    assert [text_of(mail).count("Now amber") for mail in room.to(DUTY)] == [1] * 10 + [6]


def test_a_full_disk_does_not_make_a_mail_go_again_and_again(tmp_path, room, monkeypatch):
    def full():
        raise StoreError("full")

    workspace = raised(open_workspace(tmp_path, room.config()), message("red"))
    post = Dispatcher(workspace, MailChannel)
    with room.open():
        with monkeypatch.context() as patch:
            patch.setattr(workspace.store, "writing", full)
            for _ in range(3):
                with pytest.raises(StoreError):
                    list(post.deliver())
        list(post.deliver())
    assert (len(room.mails), workspace.store.outbox.waiting()) == (1, [])


@pytest.mark.slow
@pytest.mark.parametrize("security", ["starttls", "tls"])
@pytest.mark.parametrize(
    ("name", "ca", "secret", "error"),
    [
        (HOST, 'ca_file = "ca.pem"', "right", None),
        (HOST, 'ca_file = "ca.pem"', "wrong", "answered 535"),
        (HOST, "", "right", "certificate is not trusted"),
        ("other.example.org", 'ca_file = "ca.pem"', "right", "certificate is not trusted"),
    ],
)
@pytest.mark.filterwarnings("ignore:Session.login_data")
def test_the_password_goes_only_to_a_verified_server(tmp_path, room, security, name, ca, secret, error):
    context = certified(tmp_path / "ca.pem", name)
    (tmp_path / "secret").write_text(f"\ufeff{secret}\r\n")
    lines = f'security = "{security}"\nto = "{DUTY}"\nuser = "ops"\npassword_file = "secret"\n{ca}'
    workspace = raised(open_workspace(tmp_path, room.config(lines)), message("red"))
    options = {"ssl_context": context, "auth_require_tls": False} if security == "tls" else {"tls_context": context}
    with room.open(**options):
        (found,) = errors(workspace)
    assert found is None if error is None else error in found
    assert len(room.mails) == (error is None)
    assert set(room.logins) == (set() if "certificate" in (error or "") else {("ops", secret)})


def test_a_server_without_starttls_gets_nothing(tmp_path, room):
    workspace = raised(open_workspace(tmp_path, room.config(f'to = "{DUTY}"')), message("red"))
    with room.open():
        assert "STARTTLS" in errors(workspace)[0]
    assert room.mails == []


@pytest.mark.filterwarnings("ignore:Session.login_data")
def test_a_console_without_the_password_does_not_delay_the_watcher(tmp_path, room, monkeypatch):
    context = certified(tmp_path / "ca.pem")
    workspace = open_workspace(tmp_path, room.config(f'to = "{DUTY}"\nuser = "ops"\nca_file = "ca.pem"'))
    watcher = Dispatcher(workspace, MailChannel)
    list(watcher.deliver())
    monkeypatch.delenv("CCCONSOLE_MAIL_PASSWORD", raising=False)
    assert "put it in CCCONSOLE_MAIL_PASSWORD" in errors(raised(workspace, message("red")))[0]
    monkeypatch.setenv("CCCONSOLE_MAIL_PASSWORD", "right")
    with room.open(tls_context=context):
        assert [outcome.error for outcome in watcher.deliver()] == [None]


def test_a_name_in_a_message_adds_no_header_and_no_chat_markup(tmp_path, room):
    name = "É =?utf-8?q?=0D=0ABcc:_x@example.org?= <!channel>"
    with room.open(), hook() as server:
        workspace = raised(open_workspace(tmp_path, room.config() + server.config), message("red", name=name))
        assert errors(workspace) + errors(workspace, WebhookChannel) == [None, None]
    ((recipients, mail),), (post,) = room.mails, server.posts
    assert (recipients, mail["Bcc"], "\n" in mail["Subject"]) == ([DUTY], None, False)
    assert name in text_of(mail)
    assert "<" not in post["text"]
    assert name in post["alerts"][0]["title"]


def test_an_alert_goes_out_even_if_its_summary_cannot_be_made(tmp_path, room, monkeypatch):
    workspace = raised(open_workspace(tmp_path, room.config()), message("red"))
    monkeypatch.setattr(content, "_documents", lambda *_: 1 / 0)
    with room.open():
        errors(workspace)
    assert "The summary could not be made" in text_of(room.to(DUTY)[0])


@pytest.mark.parametrize("status", [500, 302])
def test_the_webhook_is_tried_until_it_accepts(tmp_path, status):
    with hook() as server:
        workspace = raised(open_workspace(tmp_path, server.config), message("red"), "junk")
        server.status = status
        assert errors(workspace, WebhookChannel) == [f"{HOST}:{server.server_port} answered {status}"]
        server.status = 200
        assert errors(workspace, WebhookChannel) == [None]
    (post,) = server.posts
    assert [(each["id"], each["kinds"], each["level"]) for each in post["alerts"]] == [
        (1, ["level"], "red"),
        (2, ["rejected"], None),
    ]


def test_the_webhooks_certificate_is_verified(tmp_path):
    with hook(certified(tmp_path / "ca.pem")) as server:
        workspace = raised(open_workspace(tmp_path, server.config), message("red"))
        assert "certificate is not trusted" in errors(workspace, WebhookChannel)[0]
        assert errors(open_workspace(tmp_path, server.config + 'ca_file = "ca.pem"'), WebhookChannel) == [None]
    assert len(server.posts) == 1


def test_a_mail_server_that_hangs_stalls_neither_the_inbox_nor_the_webhook(tmp_path, room, monkeypatch):
    hurry(monkeypatch)
    monkeypatch.setattr("ccconsole.alerts.channels.mail.TIMEOUT_S", 10 * PATIENCE_S)
    with hook() as server, socket.create_server((HOST, room.port)) as silent:
        workspace = open_workspace(tmp_path, room.config() + server.config)
        with following(workspace) as screen:
            drop(workspace, message("red"))
            silent.settimeout(PATIENCE_S)
            with silent.accept()[0]:
                drop(workspace, message("amber", secondary=91002))
                eventually(lambda: len(screen.rows) == 2 and len(server.posts) == 2)
                assert not screen.status.failures
                silent.close()
            assert eventually(lambda: screen.status.failures)[0].address == DUTY


def test_a_report_is_ordered_once_for_each_message_from_amber_up(tmp_path):
    workspace, ordered = open_workspace(tmp_path, reports=True), []
    for place, level in enumerate(["green", "amber", "amber", "green"]):
        deliver(workspace, message(level, hours_ago=9 - place))
        for _ in range(2):
            AlertDetector(workspace).detect()
            ordered.append(len(waiting := workspace.store.outbox.waiting()))
            workspace.store.outbox.finish(waiting, 0.0)
    assert ordered == [0, 0, 1, 0, 1, 0, 0, 0]


@pytest.mark.slow
def test_a_report_that_cannot_be_written_is_a_visible_failure_until_it_can(tmp_path):
    workspace = open_workspace(tmp_path, reports=True)
    deliver(workspace, message("red"))
    AlertDetector(workspace).detect()
    workspace.paths.reports.touch()
    list(Dispatcher(workspace, ReportChannel, timer=START.timestamp).deliver())
    assert "cannot be written" in workspace.store.outbox.failures()[0].error
    assert workspace.store.outbox.waiting()[0].due_s > START.timestamp()
    workspace.paths.reports.unlink()
    assert errors(workspace, ReportChannel) == [None]
    assert sorted(path.suffix for path in workspace.paths.reports.iterdir()) == [".html", ".txt", ".xlsx"]


def test_a_new_channel_needs_only_its_class_and_its_place_in_the_table(tmp_path, monkeypatch):
    paged = []

    class Pager(Channel):
        name = "pager"

        def addresses(self, alert):
            return ["7"]

        def send(self, deliveries):
            paged.extend(delivery.alert.title for delivery in deliveries)
            yield DeliveryResult(deliveries)

    for module in ("detector", "manual"):
        monkeypatch.setattr(f"ccconsole.alerts.{module}.CHANNELS", (Pager,))
    workspace = deliver(open_workspace(tmp_path), message("red"))
    assert manual.send_test(workspace) == {("pager", "7"): None}
    assert manual.send_all(workspace) == 1
    assert paged == ["Test alert", "RED: DEMO-1 and FRAGMENT 91001"]
