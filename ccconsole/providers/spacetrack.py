"""Space-Track: the CDMs of the account's satellites, and the catalogue's element sets.

It answers a refused login and a throttle with status 200, so the body of every reply is checked.
"""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from itertools import count
from urllib.parse import quote

from ccconsole.config.network import read_secret
from ccconsole.config.providers import SpaceTrackSettings
from ccconsole.events.rows import EventRow
from ccconsole.providers.base import (
    DAY_S,
    HOUR_S,
    MINUTE_S,
    Cursor,
    Download,
    FailureKind,
    Meter,
    Provider,
    PullError,
    PullJob,
    RateLimit,
    answer,
    created_after,
    message_file_name,
    refusal,
)
from ccconsole.providers.http import HttpClient, HttpReply
from ccconsole.providers.network import NetworkError, excerpt

PAGE_SIZE = 1000
_CDMS = "/expandedspacedata/query/class/cdm"
_ELEMENTS = "/basicspacedata/query/class/gp"
_FLEET_JOB = "CDMs"
_TCA_WINDOW_S = 15 * MINUTE_S  # either side; later messages move the TCA
_ELEMENTS_DAYS = 10
_ELEMENTS_OVERLAP_S = 3 * HOUR_S
_THROTTLE = b"violated your query rate limit"


class SpaceTrack(Provider):
    name = "spacetrack"
    title = "Space-Track"
    # It allows under 30 and 300. The rest is left for the account's other uses.
    rate_limits = (RateLimit(20, MINUTE_S), RateLimit(200, HOUR_S))

    def __init__(self, settings: SpaceTrackSettings) -> None:
        self._settings = settings

    @property
    def account(self) -> str:
        return f"{self._settings.url} {self._settings.user}"

    def jobs(self, reds: Sequence[EventRow]) -> list[PullJob]:
        jobs = []
        if self._settings.cdms:
            jobs.append(PullJob(_FLEET_JOB, self._fleet_cdms, 8 * HOUR_S))
        if self._settings.cdms and reds:
            jobs.append(PullJob("red events", partial(self._red_cdms, reds), HOUR_S, covered_by=_FLEET_JOB))
        if self._settings.elements:
            jobs.append(PullJob("element sets", self._element_sets, HOUR_S, avoids_half_hours=True))
        return jobs

    def secret(self) -> str:
        return read_secret("password", self._settings.password_env, self._settings.password_file)

    def connect(self, meter: Meter) -> None:
        self._meter = meter
        self._http = HttpClient(self._settings.ca_file, self._settings.timeout_s)
        self._password = self.secret()
        self._log_in()

    def close(self, is_healthy: bool) -> None:
        if is_healthy:
            with suppress(NetworkError, PullError):  # a session also ends by itself
                self._request("/ajaxauth/logout")
        self._http.close()

    def _fleet_cdms(self, cursor: str | None, now_s: float) -> Iterator[Download | Cursor]:
        yield from self._cdm_pages(_predicate("CREATION_DATE", f">{_time(created_after(cursor, now_s))}"), now_s)
        yield Cursor(str(now_s))

    def _red_cdms(self, reds: Sequence[EventRow], cursor: str | None, now_s: float) -> Iterator[Download | Cursor]:
        """One event at a time, in turn. The cursor is the TCA of the last one."""
        red = next((row for row in reds if cursor is not None and row.tca_s > float(cursor) + _TCA_WINDOW_S), reds[0])
        first = datetime.fromtimestamp(red.tca_s - _TCA_WINDOW_S, UTC)
        last = datetime.fromtimestamp(red.tca_s + _TCA_WINDOW_S, UTC)
        yield from self._cdm_pages(_predicate("TCA", f"{_time(first)}--{_time(last)}"), now_s)
        yield Cursor(str(red.tca_s))

    def _cdm_pages(self, predicate: str, now_s: float) -> Iterator[Download]:
        previous = b""
        for offset in count(0, PAGE_SIZE):
            body, records = self._query(f"{_CDMS}{predicate}/orderby/CDM_ID%20asc/limit/{PAGE_SIZE},{offset}")
            if records and body == previous:
                raise PullError(FailureKind.INCOMPLETE, "the server sent the same page twice")
            if records:
                yield Download(message_file_name(body, now_s, ".json"), body)
            if records < PAGE_SIZE:
                return
            previous = body

    def _element_sets(self, cursor: str | None, now_s: float) -> Iterator[Download | Cursor]:
        days = _ELEMENTS_DAYS if cursor is None else (now_s - float(cursor) + _ELEMENTS_OVERLAP_S) / DAY_S
        if days < _ELEMENTS_DAYS:
            predicate = _predicate("CREATION_DATE", f">now-{days:.3f}")
        else:
            predicate = _predicate("epoch", f">now-{_ELEMENTS_DAYS}")
        body, records = self._query(f"{_ELEMENTS}/decay_date/null-val{predicate}")
        if records:
            yield Download("elements.json", body)
        yield Cursor(str(now_s))

    def _log_in(self) -> None:
        reply = self._request("/ajaxauth/login", {"identity": self._settings.user, "password": self._password})
        if reply.status in (401, 403) or b'"Login"' in reply.body:
            why = "the password is too short" if b"minimum length" in reply.body else "check user and the password"
            raise PullError(FailureKind.LOGIN, f"the login was refused; {why}")
        if not reply.is_success:
            raise refusal(reply, self._secrets())
        if not self._http.cookies:
            raise PullError(FailureKind.LOGIN, f"the login gave no session: {answer(reply, self._secrets())}")

    def _query(self, path: str) -> tuple[bytes, int]:
        """The reply, and the number of its records."""
        reply = self._request(f"{path}/format/json")
        if reply.status == 401:  # the session has expired
            self._log_in()
            reply = self._request(f"{path}/format/json")
        if reply.status == 401:
            raise PullError(FailureKind.LOGIN, f"the account may not ask for this: {answer(reply, self._secrets())}")
        if not reply.is_success:
            raise refusal(reply, self._secrets())
        if reply.body.strip() in (b"", b"NO RESULTS RETURNED"):
            return b"", 0
        return reply.body, self._count_records(reply)

    def _count_records(self, reply: HttpReply) -> int:
        try:  # of each record, only its error is kept: a whole catalogue would take much memory
            parsed = json.loads(reply.body, object_hook=lambda record: _Record(record.get("error")))
        except (ValueError, RecursionError):
            is_cut = reply.body.lstrip().startswith(b"[")
            text = f"the reply of {reply.host} was cut short" if is_cut else answer(reply, self._secrets())
            raise PullError(FailureKind.INCOMPLETE if is_cut else FailureKind.REFUSED, text) from None
        records = parsed if isinstance(parsed, list) else [parsed]
        for record in records:
            if isinstance(record, _Record) and record.error:
                words = excerpt(str(record.error), self._secrets())
                raise PullError(FailureKind.REFUSED, f"{reply.host} answered with an error: {words}")
        if not isinstance(parsed, list) or not all(isinstance(record, _Record) for record in records):
            raise PullError(FailureKind.REFUSED, answer(reply, self._secrets()))
        return len(records)

    def _request(self, path: str, form: dict[str, str] | None = None) -> HttpReply:
        self._meter.before_request()
        reply = self._http.request(self._settings.url + path, form=form)
        if _THROTTLE in reply.body:
            text = "the account is throttled: it is over the query rate limit; does another program use it too?"
            raise PullError(FailureKind.THROTTLED, text)
        return reply

    def _secrets(self) -> list[str]:
        return [self._password, *self._http.cookies]


class _Record:
    def __init__(self, error: object) -> None:
        self.error = error


def _predicate(field: str, value: str) -> str:
    return f"/{field}/{quote(value, safe='')}"


def _time(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M:%S}"
