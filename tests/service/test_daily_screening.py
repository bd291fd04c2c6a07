"""The daily screening runs when it is due, and says what went wrong."""

from dataclasses import replace
from datetime import timedelta

from ccconsole.formats.elements.write import to_csv
from ccconsole.service import daily_screening
from ccconsole.workspace.lock import Lock
from ccconsole.workspace.screening import results
from tests import skies
from tests.clock import START
from tests.samples import HOUR, deliver, open_workspace

DAY = 24 * HOUR
OWN = skies.sky(START).sets[0]


class Service:
    """What `watch` does, with a clock that the test moves. Each look is by a new process."""

    def __init__(self, root):
        self.time = START
        self.workspace = open_workspace(root, skies.CONFIG, lambda: self.time)

    def look(self, later=timedelta(0)):
        self.time, said = self.time + later, []
        service = daily_screening.DailyScreening(self.workspace, lambda *line: said.append(" ".join(line)))
        for _ in range(3):
            service.turn()
        return "\n".join(said)

    @property
    def warning(self):
        return daily_screening.warning(self.workspace, daily_screening.last_run(self.workspace))


def test_the_daily_screening_runs_once_a_day_and_for_a_new_catalogue(tmp_path):
    service = Service(tmp_path)
    assert service.look() == "screen no daily screening yet: the inbox has had no catalogue"
    deliver(service.workspace, skies.lines(START))
    other = Lock(tmp_path / "ccconsole.screening.lock")
    assert other.acquire() and not service.look()
    other.release()
    assert service.look().count("saved as new") == 1
    assert {row.secondary_id for row in service.workspace.rows()} >= {"84000", "84001", "84002"}
    assert not service.look(23 * HOUR) and service.warning is None
    assert "saved as new" in service.look(HOUR)
    deliver(service.workspace, to_csv([replace(OWN, id="7", mean_anomaly_rad=2.0)]))
    assert not service.look() and "saved as new" in service.look(HOUR / 4)
    service.time += 4 * DAY
    assert "last ran" in service.warning
    assert "problem screening: the catalogue is stale" in service.look() and "stale" in service.warning


def test_a_daily_screening_that_fails_is_shown_and_tried_again(tmp_path, monkeypatch):
    service = Service(tmp_path)
    deliver(service.workspace, skies.lines(START))
    with monkeypatch.context() as patch:
        patch.setattr(results, "screen", lambda *_, **__: 1 / 0)
        assert "it failed" in service.look() and "it failed" in service.warning
    assert not service.look() and "saved as new" in service.look(HOUR / 4) and service.warning is None
