"""A mailbox: each mail is read once, and the mailbox is left as it was."""

import pytest

from tests.alerts.servers import certified
from tests.providers.servers import Fault, ImapServer, Reply
from tests.samples import message


def test_each_mail_is_fetched_once_and_nothing_is_changed(operator, imap, monkeypatch):
    monkeypatch.setattr("ccconsole.providers.imap.MAILS_PER_CURSOR", 2)
    imap.publish(*(message(secondary=91001 + number) for number in range(3)))
    operator.configure(imap.config).pull()
    assert operator.wait(0.1).pull().tried == ["mail"]
    imap.publish(message(hours_ago=500, secondary=91009))
    operator.wait(0.1).pull()
    assert (operator.stored, len(imap.asked("FETCH")), imap.changes, operator.holds_a_secret()) == (4, 4, [], False)
    saved = {path.read_bytes() for path in (operator.root / "pulled/imap").iterdir()}
    assert saved == {mail.data for mail in imap.mails.values()}


def test_mail_is_still_found_after_the_server_has_numbered_it_anew(operator, imap):
    imap.publish(message())
    operator.configure(imap.config).pull()
    imap.renumber()
    imap.publish(message(secondary=91002))
    operator.wait(0.1).pull()
    assert operator.stored == 2


def test_the_folder_and_the_senders_choose_the_mail(operator, imap):
    imap.folder = "N&AOQ-he &- CDM"  # "Nähe & CDM", by RFC 3501
    imap.publish("Lunch?", sender="friend@example.com")
    imap.publish(message())
    assert "check folder" in operator.configure(imap.config).pull().status.error
    result = operator.configure(imap.config, 'folder = "Nähe & CDM"\nsenders = ["example.org", "b.net"]').wait(1).pull()
    assert (result.status.error, operator.stored, operator.workspace.rejections()) == (None, 1, [])
    assert imap.asked("SEARCH")[0].path.endswith('OR FROM "example.org" FROM "b.net"')


def test_a_mail_with_no_message_is_rejected_as_a_file_is(operator, imap):
    imap.publish("A close approach, in words that no program reads.")
    operator.configure(imap.config).pull()
    assert "contains no conjunction message" in operator.workspace.rejections()[0].cause


def test_a_mail_that_is_deleted_meanwhile_is_passed_by(operator, imap):
    imap.publish(message(), message(secondary=91002))
    imap.fail("FETCH", lambda: imap.mails.pop(100) and None)
    assert (operator.configure(imap.config).pull().has_failed, operator.stored) == (False, 1)


@pytest.mark.parametrize(
    ("match", "faults", "error"),
    [
        ("LOGIN", [Reply(body="NO hunter2 is wrong")], "the login was refused"),
        ("CAPABILITY", [Fault.HANG], "did not answer for 1 s"),
        ("SEARCH", [Reply(body="NO busy")], "refused SEARCH: busy"),
        ("FETCH", [None, Reply(body="OK")], "did not send the mail"),
        ("FETCH", [None, Reply(body="BAD session expired")], "session expired"),
        ("FETCH", [None, Fault.CUT], "broke off"),
        ("FETCH", [None, Fault.HANG], "did not answer for 1 s"),
    ],
)
def test_a_failure_is_named_and_loses_nothing(operator, imap, command, match, faults, error):
    imap.publish(message(), message(secondary=91002))
    imap.fail(match, *faults)
    operator.configure(imap.config, 'timeout = "1s"' * (Fault.HANG in faults))
    result = command("pull", now=None)
    assert (result.status, result.err.startswith("IMAP failed: "), error in result.err) == (1, True, True)
    assert (operator.stored, operator.workspace.rejections(), operator.holds_a_secret()) == (len(faults) - 1, [], False)
    assert operator.configure(imap.config).wait(0.1).pull().status.error is None
    assert operator.stored == 2


def test_a_mail_over_the_limit_of_a_file_is_not_read(operator, imap, monkeypatch):
    monkeypatch.setattr("ccconsole.providers.imap.LARGEST_FILE_BYTES", 1000)
    imap.publish(message())
    assert "move it out of the folder" in operator.configure(imap.config).pull().status.error


def test_a_password_that_is_not_ascii_works(operator, imap, monkeypatch):
    imap.password = "Größe 7"
    monkeypatch.setenv("CCCONSOLE_IMAP_PASSWORD", imap.password)
    assert not operator.configure(imap.config).pull().has_failed


@pytest.mark.parametrize("way", ["context", "starttls"])
def test_the_password_goes_only_to_a_verified_server(operator, way):
    with ImapServer(**{way: certified(operator.root / "ca.pem")}) as server:
        assert "certificate is not trusted" in operator.configure(server.config).pull().status.error
        assert server.asked("LOGIN") == []
        assert not operator.configure(server.config, 'ca_file = "ca.pem"').pull(retry=True).has_failed


def test_a_server_that_is_not_on_loopback_gets_no_password_without_starttls(operator, imap, monkeypatch):
    monkeypatch.setattr("ccconsole.providers.imap.is_loopback", lambda _: False)
    assert "TLS" in operator.configure(imap.config).pull().status.error
    assert imap.asked("LOGIN") == []
