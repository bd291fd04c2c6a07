"""TraCSS: the CDMs of the account's satellites, as KVN. It publishes no rate limit."""

import json
import re
from base64 import b64encode
from collections.abc import Iterator, Sequence
from itertools import count
from urllib.parse import urlencode

from ccconsole.config.network import read_secret
from ccconsole.config.providers import TracssSettings
from ccconsole.events.rows import EventRow
from ccconsole.providers.base import (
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

PAGE_SIZE = 1000
_EVERY_WITH_RED_S = 15 * MINUTE_S
_NO_MATCH = (204, 404)
_MESSAGE_START = b"CCSDS_CDM_VERS"


class Tracss(Provider):
    name = "tracss"
    title = "TraCSS"
    rate_limits = (RateLimit(60, MINUTE_S),)  # our own

    def __init__(self, settings: TracssSettings) -> None:
        self._settings = settings

    @property
    def account(self) -> str:
        return f"{self._settings.url} {self._settings.client_id}"

    def jobs(self, reds: Sequence[EventRow]) -> list[PullJob]:
        every_s = min(self._settings.every_s, _EVERY_WITH_RED_S) if reds else self._settings.every_s
        return [PullJob("CDMs", self._cdms, every_s, is_limit=False)]

    def secret(self) -> str:
        return read_secret("client_secret", self._settings.client_secret_env, self._settings.client_secret_file)

    def connect(self, meter: Meter) -> None:
        self._meter = meter
        self._http = HttpClient(self._settings.ca_file, self._settings.timeout_s)
        secret = self.secret()
        self._basic = b64encode(f"{self._settings.client_id}:{secret}".encode(errors="replace")).decode()
        self._secrets = [secret, self._basic]
        self._renew_token()

    def close(self, is_healthy: bool) -> None:
        self._http.close()

    def _cdms(self, cursor: str | None, now_s: float) -> Iterator[Download | Cursor]:
        """It asks until a page is empty, since the server may make its pages smaller than we ask."""
        since = created_after(cursor, now_s)
        query = {"creationDate": f">={since:%Y-%m-%dT%H:%M:%S}", "sort": "counter,ASC", "format": "KVN"}
        previous = b""
        for page in count():
            reply = self._get(f"/metadata/v2/tracssCdm?{urlencode({**query, 'size': PAGE_SIZE, 'page': page})}")
            if reply.status in _NO_MATCH or (reply.is_success and not reply.body.strip()):
                break
            if not reply.is_success or _MESSAGE_START not in reply.body:
                raise refusal(reply, self._secrets)
            if reply.body == previous:
                raise PullError(FailureKind.INCOMPLETE, "the server sent the same page twice")
            yield Download(message_file_name(reply.body, now_s, ".cdm"), reply.body, reply.is_delimited)
            previous = reply.body
        yield Cursor(str(now_s))

    def _get(self, path: str) -> HttpReply:
        reply = self._get_with_token(path)
        if reply.status == 401:  # the token has expired
            self._renew_token()
            reply = self._get_with_token(path)
        if reply.status == 401:
            raise PullError(FailureKind.LOGIN, f"the account may not ask for this: {answer(reply, self._secrets)}")
        return reply

    def _get_with_token(self, path: str) -> HttpReply:
        self._meter.before_request()
        return self._http.request(self._settings.url + path, headers={"Authorization": f"Bearer {self._token}"})

    def _renew_token(self) -> None:
        self._meter.before_request()
        form = {"grant_type": "client_credentials", "scope": "tracssusername"}
        headers = {"Authorization": f"Basic {self._basic}"}
        reply = self._http.request(self._settings.token_url, form=form, headers=headers)
        if reply.status in (400, 401, 403):
            raise PullError(FailureKind.LOGIN, "the login was refused; check client_id and the client secret")
        if not reply.is_success:
            raise refusal(reply, self._secrets)
        try:
            token = json.loads(reply.body)["access_token"]
        except (ValueError, TypeError, KeyError, RecursionError):
            token = None
        if not isinstance(token, str) or not re.fullmatch("[!-~]+", token):
            raise PullError(FailureKind.LOGIN, f"{reply.host} gave no token; check token_url")
        self._token = token
        self._secrets.append(token)
