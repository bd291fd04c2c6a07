"""A workspace that pulls from the stand-ins, on a clock that moves only when the test moves it."""

import time

import pytest
import time_machine

from ccconsole.providers.pull import PullClock, lock_for, pull
from ccconsole.providers.status import providers_of
from tests.cli.conftest import command, ops  # noqa: F401
from tests.clock import START
from tests.providers import servers
from tests.samples import HOUR, open_workspace


class Operator:
    def __init__(self, root, traveller):
        self.root = root
        self._traveller = traveller
        self.clock = PullClock(time.time, traveller.shift)

    def configure(self, *tables):
        self.workspace = open_workspace(self.root, "\n".join(tables))
        return self

    def restart(self):
        self.workspace.store.close()
        self.workspace = open_workspace(self.root)

    def wait(self, hours):
        self._traveller.shift(hours * HOUR)
        return self

    def pull_all(self, retry=False):
        workspace = self.workspace
        return [
            pull(workspace, provider, lock_for(workspace, provider.name), retry, self.clock)
            for provider in providers_of(workspace)
        ]

    def pull(self, retry=False):
        (result,) = self.pull_all(retry)
        return result

    @property
    def stored(self):
        return len(self.workspace.store.messages.serials())

    def holds_a_secret(self):
        files = [path.read_bytes() for path in self.root.rglob("*") if path.is_file()]
        return any(b"hunter2" in data or b"-secret" in data for data in files)


@pytest.fixture
def operator(ops, monkeypatch):  # noqa: F811
    for name, secret in servers.SECRETS.items():
        monkeypatch.setenv(name, secret)
    with time_machine.travel(START + HOUR / 6, tick=False) as traveller:
        yield Operator(ops, traveller)


@pytest.fixture
def spacetrack():
    with servers.SpaceTrackServer() as server:
        yield server


@pytest.fixture
def tracss():
    with servers.TracssServer() as server:
        yield server


@pytest.fixture
def celestrak():
    with servers.CelestrakServer() as server:
        yield server


@pytest.fixture
def imap():
    with servers.ImapServer() as server:
        yield server


@pytest.fixture(scope="session")
def element_sets():
    from ccconsole.demo.catalogue import catalogue

    return catalogue(START, count=10).sets
