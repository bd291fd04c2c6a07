"""The providers, in the header and on their page."""

from datetime import UTC, datetime

import pytest

from tests.providers.servers import SECRETS, CelestrakServer, TracssServer
from tests.samples import message
from tests.service.running import hurry


@pytest.mark.slow
def test_the_console_pulls_and_shows_each_providers_last_success_next_try_and_failure(console, paths, monkeypatch):
    hurry(monkeypatch)
    for name, secret in SECRETS.items():
        monkeypatch.setenv(name, secret)
    with TracssServer() as tracss, CelestrakServer() as celestrak:
        tracss.publish(message(name="PULLED"))
        paths.config.write_text(tracss.config + celestrak.config + 'groups = ["misspelt"]')
        user = console((80, 24), now=lambda: datetime.now(UTC))
        user.sees("PULLED").sees("ago, next 13:0").sees("CelesTrak never, stopped").sees("(F) CelesTrak is stopped")
        page = user.press("F").words
    assert "TraCSS CDMs 12-22 12:0" in page
    assert "answered 404 No GP data found" in page
    assert "ccconsole pull celestrak --retry" in page
