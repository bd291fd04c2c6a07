"""Posting alerts as JSON. The address in the outbox is empty, since the URL may have a secret in it."""

import json
from collections.abc import Iterator, Sequence
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, HTTPSHandler, Request, build_opener

from ccconsole import __version__
from ccconsole.alerts import content
from ccconsole.alerts.channels.base import (
    TIMEOUT_S,
    Channel,
    DeliveryResult,
    Undelivered,
    cause,
    tls_context,
    why_undelivered,
)
from ccconsole.config.alerts import WebhookSettings
from ccconsole.export.records.alerts import alert_record
from ccconsole.store.outbox import Alert, Delivery

_MOST_PER_POST = 1000
_NO_CHAT_MARKUP = str.maketrans("<>[]@", "(())\uff20", "`*")  # chat services make links and mentions of these


class WebhookChannel(Channel):
    name = "webhook"

    def addresses(self, alert: Alert) -> list[str]:
        return [""] if self._workspace.config.alerts.webhook else []

    def send(self, deliveries: list[Delivery]) -> Iterator[DeliveryResult]:
        settings = self._workspace.config.alerts.webhook
        if settings is None:
            yield DeliveryResult(deliveries, "there is no [webhook] in ccconsole.toml any more")
            return
        oldest = deliveries[:_MOST_PER_POST]
        try:
            _post(settings, _body(oldest))
        except Exception as error:
            yield DeliveryResult(deliveries, why_undelivered(error))
        else:
            yield DeliveryResult(oldest)


class _NoRedirects(HTTPRedirectHandler):
    """A redirected POST would arrive as a GET with no body, and would count as delivered."""

    def redirect_request(self, *_: object) -> None:
        return None


def _body(deliveries: Sequence[Delivery]) -> bytes:
    alerts = [delivery.alert for delivery in deliveries if delivery.alert]
    records = [alert_record(delivery.alert_serial, delivery.alert) for delivery in deliveries if delivery.alert]
    text = f"{alerts[0].title}. {alerts[0].text}" if len(alerts) == 1 else content.headline(alerts)
    return json.dumps({"text": text.translate(_NO_CHAT_MARKUP), "alerts": records}).encode()


def _post(settings: WebhookSettings, body: bytes) -> None:
    headers = {"Content-Type": "application/json", "User-Agent": f"ccconsole/{__version__}"}
    opener = build_opener(_NoRedirects, HTTPSHandler(context=tls_context(settings.ca_file)))
    host = urlsplit(settings.url).netloc
    try:
        opener.open(Request(settings.url, body, headers), timeout=TIMEOUT_S).close()
    except HTTPError as error:
        error.close()
        raise Undelivered(f"{host} answered {error.code}") from None
    except OSError as error:
        reason = error if error.strerror else getattr(error, "reason", error)
        raise Undelivered(f"{host}: {cause(reason)}") from None
    except HTTPException:
        raise Undelivered(f"{host} did not answer in HTTP") from None
