"""The stories of the reference data: scripts of commands, with EXPECT lines from an independent calculation."""

import re
import shlex
import shutil

import pytest

from tests.reference import DATA, needs_data
from tests.stories.messages import read_message
from tests.stories.operator import FIRST, Operator, impulse_of
from tests.stories.truth import J2, seconds

NAMES = sorted(path.parent.name for path in (DATA / "stories").glob("*/story.txt"))
MISS_SHARE = 0.01  # the stories' misses are two-body, and J2 changes a burn's displacement by up to 0.6 %


def is_red_and_open(_, records, event_id, true_pc):
    (event,) = [record for record in records if record["id"].startswith(event_id)]
    assert event["level"] == "red"
    assert event["pc"] > float(true_pc) / 2


def clears_the_true_orbit(folder, records, limit):
    for dynamics in J2:
        assert read_message(folder / "truth.cdm", dynamics).risk({FIRST: [impulse_of(records[0])]}).pc < float(limit)


def meets_its_goal(folder, records, miss_m):
    assert records[0]["meets_goal"]
    has_the_miss(folder, records, miss_m)


def has_the_miss(_, records, miss_m):
    assert records[0]["miss_m"] == pytest.approx(float(miss_m), rel=MISS_SHARE)


def misses_its_goal(_, records):
    assert records[0]["meets_goal"] is False


def is_green_and_closed(_, records):
    assert [record["level"] for record in records] == ["green"]


EXPECTATIONS = {
    r"(\S+) is red and open; the true Pc is (\S+)": is_red_and_open,
    r"the first burn, given to truth.cdm, leaves a Pc under (\S+)": clears_the_true_orbit,
    r".* it meets its goal, with a miss of (\d+) m": meets_its_goal,
    r".* the miss is (\d+) m, as in truth.cdm": has_the_miss,
    r"the burn does not meet its goal": misses_its_goal,
    r"the event is green and not open": is_green_and_closed,
}


@needs_data
@pytest.mark.parametrize("sets_clock", [True, False], ids=["set clock", "own clock"])
@pytest.mark.parametrize("name", NAMES)
def test_every_expectation_holds(name, sets_clock, tmp_path, monkeypatch):
    folder = shutil.copytree(DATA / "stories" / name, tmp_path / name, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    monkeypatch.chdir(folder)
    operator = Operator(folder, sets_clock)
    operator.now_s = float("-inf")
    checked = 0
    for line in (folder / "story.txt").read_text().splitlines():
        if line.startswith("ccconsole "):
            _, *words, _, now = shlex.split(line)
            records = operator.at(seconds(now)).do(*words)
        elif line.startswith("# EXPECT "):
            matches = [(re.fullmatch(f"# EXPECT {pattern}", line), check) for pattern, check in EXPECTATIONS.items()]
            ((match, check),) = [(match, check) for match, check in matches if match]
            check(folder, records, *match.groups())
            checked += 1
    assert checked
