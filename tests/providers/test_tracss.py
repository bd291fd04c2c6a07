"""TraCSS: its token, its pages and its failures."""

import pytest

from ccconsole.config import settings
from tests.providers.servers import Fault, Reply
from tests.samples import message


def test_every_page_is_read_though_the_server_makes_them_small_and_the_token_expires(operator, tracss):
    tracss.largest_page = 2
    tracss.publish(*(message(secondary=91001 + number) for number in range(5)))
    tracss.fail("tracssCdm", Fault.PACKED, tracss.sessions.clear)
    assert not operator.configure(tracss.config).pull().has_failed
    assert (operator.stored, len(tracss.asked("/token")), operator.holds_a_secret()) == (5, 2, False)


@pytest.mark.parametrize("status", [204, 404])
def test_no_match_is_a_success(operator, tracss, status):
    tracss.fail("tracssCdm", Reply(status))
    assert operator.configure(tracss.config).pull().status.success_s


@pytest.mark.parametrize(
    ("match", "faults", "error"),
    [
        ("/token", [Reply(401, '{"error":"invalid_client"}')], "the login was refused"),
        ("/token", [Reply(200, '{"error":"invalid_client"}')], "gave no token"),
        ("/token", [Reply(200, '{"access_token":"a\\r\\nb-secret"}')], "gave no token"),
        ("/token", [Fault.CUT], "cut short"),
        ("tracssCdm", [Reply(400, "Bad filter")], "answered 400 Bad filter"),
        ("tracssCdm", [Reply(401, "no"), Reply(401, "token session-3-secret")], "answered 401 token ***"),
        ("tracssCdm", [Reply(422, "Unprocessable")], "answered 422"),
        ("tracssCdm", [Reply(500, "Error")], "answered 500"),
        ("tracssCdm", [Reply(200, "<html>Sign in</html>")], "a web page"),
        ("tracssCdm", [Fault.CUT], "cut short"),
        ("tracssCdm", [Fault.CUT_UNMARKED], "cut short"),
        ("tracssCdm", [Fault.HANG], "did not answer for 1 s"),
    ],
)
def test_a_failure_is_named_and_loses_nothing(operator, tracss, command, match, faults, error):
    tracss.publish(message("red", hours_ago=100))
    tracss.fail(match, *faults)
    operator.configure(tracss.config, 'timeout = "1s"' * (Fault.HANG in faults))
    result = command("pull", now=None)
    assert (result.status, result.err.startswith("TraCSS failed: "), error in result.err) == (1, True, True)
    assert error in command("events", now=None).err
    assert (operator.workspace.rejections(), operator.holds_a_secret()) == ([], False)
    assert operator.configure(tracss.config).wait(0.05).pull().tried == []
    assert operator.wait(0.05).pull().status.error is None
    assert operator.stored == 1


def test_a_bad_message_is_rejected_as_in_a_file_and_holds_up_no_other(operator, tracss, command):
    tracss.publish(message())
    tracss.fail("tracssCdm", Reply(200, "CCSDS_CDM_VERS = 1.0\nTCA = soon\n"))
    tracss.largest_page = 1
    tracss.publish(message(secondary=91002))
    operator.configure(tracss.config)
    result = command("pull", "--json", now=None)
    assert (result.status, len(result.json[0]["rejections"]), result.json[0]["error"]) == (1, 1, None)
    assert (operator.stored, len(operator.workspace.rejections())) == (1, 1)


def test_a_red_is_polled_every_quarter_of_an_hour(operator, tracss):
    operator.configure(tracss.config).pull()
    tracss.publish(message("red", hours_ago=20))  # inserted late
    tried = [bool(operator.wait(0.25).pull().tried) for _ in range(6)]
    assert tried == [False, False, False, True, True, True]


@pytest.mark.parametrize(
    ("lines", "start"),
    [
        ("", "https://tracssamu.okta-gov.com/oauth2/"),
        ('url = "https://api.tracss.gov/"', "https://tracssamu.okta-gov.com/oauth2/"),
        ('url = "http://127.0.0.1:9"', "http://127.0.0.1:9/oauth2/"),
        ('url = "http://127.0.0.1:9"\ntoken_url = "http://localhost:8/t"', "http://localhost:8/t"),
    ],
)
def test_the_token_is_asked_of_the_server_that_is_configured(tmp_path, lines, start):
    (tmp_path / "only-read.toml").write_text(f'[providers.tracss]\nclient_id = "a"\n{lines}')
    assert settings.load(tmp_path / "only-read.toml").providers.tracss.token_url.startswith(start)
