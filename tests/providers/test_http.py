"""The guards of every request, and of the providers' tables."""

import gzip
import subprocess
import sys
from contextlib import closing

import pytest

from ccconsole.config import settings
from ccconsole.errors import UsageError
from ccconsole.providers.http import HttpClient
from ccconsole.providers.network import NetworkError
from tests.alerts.servers import certified
from tests.providers.servers import Fault, Reply, SpaceTrackServer, WebServer


def test_the_password_goes_only_to_a_verified_server(operator):
    with SpaceTrackServer(certified(operator.root / "ca.pem")) as server:
        assert "certificate is not trusted" in operator.configure(server.config).pull().status.error
        assert server.requests == []
        assert not operator.configure(server.config, 'ca_file = "ca.pem"').pull(retry=True).has_failed
    with SpaceTrackServer(certified(operator.root / "ca.pem", "other.example.org")) as server:
        result = operator.configure(server.config, 'ca_file = "ca.pem"').wait(9).pull()
        assert ("certificate is not trusted" in result.status.error, server.requests) == (True, [])


@pytest.mark.parametrize("match", ["login", "/cdm/"])
def test_credentials_follow_no_redirect(operator, spacetrack, match):
    with WebServer() as other:
        spacetrack.fail(match, Reply(307, "", (("Location", other.url),)))
        assert "a redirect" in operator.configure(spacetrack.config).pull().status.error
    assert other.requests == []


def test_a_proxy_gets_no_request_for_loopback_but_gets_the_others(monkeypatch):
    with WebServer() as server, WebServer() as proxy:
        for name in ("http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY", "https_proxy", "HTTPS_PROXY"):
            monkeypatch.setenv(name, proxy.url)
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        with closing(HttpClient(None, 60)) as client:
            client.request(server.url)
            assert (len(server.requests), len(proxy.requests)) == (1, 0)
        monkeypatch.setattr("ccconsole.providers.http.is_loopback", lambda _: False)
        with closing(HttpClient(None, 60)) as client:
            client.request(server.url)
            assert (len(server.requests), len(proxy.requests)) == (1, 1)


@pytest.mark.parametrize(
    "reply", [Reply(200, bytes(3 * 2**20)), Reply(200, gzip.compress(bytes(2**26), 1), (("Content-Encoding", "gzip"),))]
)
def test_a_reply_has_a_limit_also_when_it_is_packed(reply):
    with WebServer() as server, closing(HttpClient(None, 60, largest_bytes=2**21)) as client:
        server.fail("/", reply)
        with pytest.raises(NetworkError, match="is over 2 MB"):
            client.request(server.url)


def test_a_reply_that_trickles_is_given_up(monkeypatch):
    monkeypatch.setattr("ccconsole.providers.http.TIMEOUTS_PER_REPLY", 0.001)
    with WebServer() as server, closing(HttpClient(None, 60)) as client:
        server.fail("/", Fault.TRICKLE)
        with pytest.raises(NetworkError, match="took over"):
            client.request(server.url)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ('[providers.celestrak]\nurl = "http://example.org"', "line 2: providers.celestrak.url: plain http"),
        ('[providers.celestrak]\nurl = "http://127.0.0.1.example.org"', "plain http"),
        ('[providers.celestrak]\nurl = "https://ops:hunter2@example.org"', "no user name"),
        ('[providers.celestrak]\ngroups = ["a&b=../c"]', "not the name of a group"),
        ('[providers.tracss]\nclient_id = "a"\ntoken_url = "http://example.org"', "plain http"),
        ('[providers.tracss]\nclient_id = "a"\nclient_secret = "hunter2"', "use client_secret_env"),
        ('[providers.spacetrack]\nuser = "a"\npassword = "hunter2"', "use password_env"),
        ('[providers.spacetrack]\nuser = "a"\ncdms = false\nelements = false', "it pulls nothing"),
        ("[providers.spacetrack]", "user must be given"),
        ("[providers.space-track]", "the nearest known key is spacetrack"),
        ('[providers.imap]\nuser = "a"\nurl = "mail.example.org"', "starts with imaps://"),
        ('[providers.imap]\nuser = "a"\nurl = "imaps://example.org"\nevery = "5s"', '"1min" or more'),
    ],
)
def test_a_wrong_setting_is_named_and_no_secret_is_shown(tmp_path, text, error):
    (tmp_path / "only-read.toml").write_text(text)
    with pytest.raises(UsageError, match=error) as raised:
        settings.load(tmp_path / "only-read.toml")
    assert "hunter2" not in str(raised.value)


def test_the_client_is_loaded_only_by_a_request():
    modules = "ccconsole.cli.commands.watch, ccconsole.cli.commands.pull, ccconsole.providers.table"
    subprocess.run([sys.executable, "-c", f"import sys, {modules}; assert 'httpx' not in sys.modules"], check=True)
