"""CelesTrak: element sets, the satellite catalogue (SATCAT) and space weather.

Its usage policy says to stop at any status other than 200 and to tell a person. It blocks an address that goes on.
"""

from collections.abc import Iterator, Sequence
from functools import partial

from ccconsole.config.providers import CelestrakSettings
from ccconsole.events.rows import EventRow
from ccconsole.providers.base import (
    DAY_S,
    HOUR_S,
    MINUTE_S,
    Download,
    FailureKind,
    Meter,
    Provider,
    PullError,
    PullJob,
    RateLimit,
    answer,
)
from ccconsole.providers.http import HttpClient

_ELEMENTS_EVERY_S = 2 * HOUR_S + 5 * MINUTE_S  # it updates every 2 h, and refuses a second request for one update
_DAILY_BYTES = 100_000_000


class Celestrak(Provider):
    name = "celestrak"
    title = "CelesTrak"
    rate_limits = (RateLimit(20, MINUTE_S),)  # our own
    daily_bytes = _DAILY_BYTES

    def __init__(self, settings: CelestrakSettings) -> None:
        self._settings = settings

    @property
    def account(self) -> str:
        return self._settings.url

    def jobs(self, reds: Sequence[EventRow]) -> list[PullJob]:
        jobs = []
        for group in dict.fromkeys(self._settings.groups):
            path = f"/NORAD/elements/gp.php?GROUP={group}&FORMAT=CSV"  # two-line sets omit numbers from 100000 up
            fetch = partial(self._table, path, f"group-{group}.csv", b"MEAN_MOTION")
            jobs.append(PullJob(f"group {group}", fetch, _ELEMENTS_EVERY_S))
        if self._settings.satcat:
            jobs.append(PullJob("SATCAT", partial(self._table, "/pub/satcat.csv", "satcat.csv", b"OBJECT_TYPE"), DAY_S))
        if self._settings.space_weather:
            fetch = partial(self._table, "/SpaceData/SW-Last5Years.csv", "space-weather.csv", b"F10.7_OBS")
            jobs.append(PullJob("space weather", fetch, 3 * HOUR_S))
        return jobs

    def connect(self, meter: Meter) -> None:
        self._meter = meter
        self._http = HttpClient(self._settings.ca_file, self._settings.timeout_s, on_bytes=meter.count_bytes)

    def close(self, is_healthy: bool) -> None:
        self._http.close()

    def _table(self, path: str, name: str, column: bytes, cursor: str | None, now_s: float) -> Iterator[Download]:
        """A CSV file, which is known by a column in its first line."""
        self._meter.before_request()
        reply = self._http.request(self._settings.url + path)
        if reply.status != 200:
            raise PullError(FailureKind.STOPPED, answer(reply))
        if column not in reply.body[:2000].partition(b"\n")[0]:
            raise PullError(FailureKind.INCOMPLETE, f"{answer(reply)} in place of the data")
        yield Download(name, reply.body, reply.is_delimited)
