"""A week of pulls with kills, restarts and failing servers. The limits are the published ones, seen from the server."""

import os
import random
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from itertools import pairwise

import pytest

from ccconsole.providers import pull
from ccconsole.store.database import Database
from tests.clock import START
from tests.docs.pages import ROOT
from tests.providers.servers import THROTTLE, Fault, Reply
from tests.samples import HOUR, message
from tests.service.running import PATIENCE_S

pytestmark = pytest.mark.slow


class Killed(BaseException):
    """Nothing catches it, and the puller writes nothing on its way out."""


def gaps_h(requests):
    return [(later.time_s - earlier.time_s) / 3600 for earlier, later in pairwise(requests)]


def most_within(requests, seconds):
    return max(sum(0 <= other.time_s - request.time_s < seconds for other in requests) for request in requests)


@pytest.mark.parametrize("seed", range(int(os.environ.get("CCCONSOLE_TEST_WEEKS", "1"))))
def test_every_message_is_stored_once_and_no_limit_is_passed(
    operator, spacetrack, tracss, celestrak, imap, element_sets, monkeypatch, seed
):
    chance = random.Random(seed)
    kills = []
    kill_rate = [0.01]

    def mortal(function):
        def call(*arguments):
            if chance.random() < kill_rate[0]:
                kills.append(function.__name__)
                raise Killed
            return function(*arguments)

        return call

    monkeypatch.setattr(Database, "writing", mortal(Database.writing))
    monkeypatch.setattr(pull, "write_whole", mortal(pull.write_whole))
    monkeypatch.setattr("ccconsole.providers.spacetrack.PAGE_SIZE", 3)
    spacetrack.element_sets = celestrak.groups["active"] = element_sets[:3]
    operator.configure(spacetrack.config, tracss.config, 'every = "4h"', celestrak.config, imap.config)
    troubles = [
        lambda: spacetrack.fail("/query/", Fault.CUT),
        lambda: spacetrack.fail("login", Reply(200, f'[{{"error":"{THROTTLE}"}}]')),
        lambda: spacetrack.fail("logout", spacetrack.sessions.clear),
        lambda: tracss.fail("tracssCdm", chance.choice([Fault.CUT, Reply(500), tracss.sessions.clear])),
        lambda: celestrak.fail("", Fault.CUT),
        lambda: imap.fail("FETCH", Fault.CUT),
        imap.renumber,
    ]
    published = Counter()
    while (hours := (time.time() - START.timestamp()) / 3600) < 7 * 24:
        if chance.random() < 0.25:
            number = published.total()
            level = "red" if number % 10 == 0 else "green"
            lateness_h = chance.uniform(0, 20)
            new = message(level, lateness_h - hours, 91001 + number, tca=START + (hours + 20) * HOUR)
            chance.choice([spacetrack, spacetrack, tracss, imap]).publish(new)
            published[str(91001 + number)] += 1
        if chance.random() < 0.15:
            chance.choice(troubles)()
        try:
            operator.pull_all()
        except Killed:
            operator.restart()
            operator.wait(0.001)
        else:
            operator.wait(30 if chance.random() < 0.005 else chance.uniform(0.05, 1.5))
    kill_rate[0] = 0.0
    for _ in range(4):
        results = operator.wait(8.1).pull_all()

    assert len(kills) > 10
    assert [result.status.error for result in results] == [None] * 4
    assert Counter({row.secondary_id: row.messages for row in operator.workspace.rows()}) == published
    assert (operator.stored, operator.workspace.rejections(), imap.changes) == (published.total(), [], [])
    assert most_within(spacetrack.requests, 60) < 30
    assert most_within(spacetrack.requests, 3600) < 300
    first_pages = [request for request in spacetrack.asked("/cdm/") if ",0/" in request.path]
    assert min(gaps_h([request for request in first_pages if "CREATION_DATE" in request.path])) >= 8
    assert min(gaps_h([request for request in first_pages if "/TCA/" in request.path])) >= 1
    assert min(gaps_h(spacetrack.asked("/gp/"))) >= 1
    assert not {int(request.time_s // 60 % 30) for request in spacetrack.asked("/gp/")} & {29, 0, 1}
    assert min(gaps_h(celestrak.asked("gp.php"))) >= 2
    assert min(gaps_h(celestrak.asked("satcat"))) >= 24
    print(f"{published.total()} messages, {len(kills)} kills, {len(spacetrack.requests)} requests to Space-Track")


def test_a_process_that_is_killed_in_a_query_has_used_it_up_and_loses_nothing(operator, spacetrack):
    spacetrack.publish(message(hours_ago=100))
    spacetrack.fail("/cdm/", Fault.HANG)
    operator.configure(spacetrack.config, "elements = false")
    words = [sys.executable, "-m", "tests.clock", "pull", "--workspace", str(operator.root)]
    with subprocess.Popen(words, cwd=ROOT) as process:
        try:
            assert spacetrack.hanging.wait(PATIENCE_S)
            assert operator.pull().is_busy
        finally:
            with suppress(ProcessLookupError):
                process.kill()
    result = operator.pull()
    assert (result.tried, result.status.error, len(spacetrack.requests)) == ([], "the last pull was interrupted", 2)
    assert (operator.wait(8).pull().status.error, operator.stored) == (None, 1)
