"""Posting alerts as JSON."""

import json
from collections.abc import Sequence
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, HTTPSHandler, Request, build_opener

from ccconsole import __version__
from ccconsole.alerts import content
from ccconsole.alerts.channels.network import PATIENCE_S, Undelivered, cause, trust
from ccconsole.config.alerts import WebhookSettings
from ccconsole.export.records.alerts import alert_record
from ccconsole.store.outbox import Alert

_NO_CHAT_MARKUP = str.maketrans("<>[]@", "(())\uff20", "`*")  # chat services make links and mentions of these


class _NoRedirects(HTTPRedirectHandler):
    """A redirected POST would arrive as a GET with no body, and pass for delivered."""

    def redirect_request(self, *_: object) -> None:
        return None


def post(settings: WebhookSettings, alerts: Sequence[tuple[int | None, Alert]]) -> None:
    plain = [alert for _, alert in alerts]
    text = f"{plain[0].title}. {plain[0].text}" if len(plain) == 1 else content.headline(plain)
    body = {
        "text": text.translate(_NO_CHAT_MARKUP),
        "alerts": [alert_record(serial, alert) for serial, alert in alerts],
    }
    headers = {"Content-Type": "application/json", "User-Agent": f"ccconsole/{__version__}"}
    opener = build_opener(_NoRedirects, HTTPSHandler(context=trust(settings.ca_file)))
    host = urlsplit(settings.url).netloc
    try:
        opener.open(Request(settings.url, json.dumps(body).encode(), headers), timeout=PATIENCE_S).close()
    except HTTPError as error:
        error.close()
        raise Undelivered(f"{host} answered {error.code}") from None
    except OSError as error:
        reason = error if error.strerror else getattr(error, "reason", error)
        raise Undelivered(f"{host}: {cause(reason)}") from None
    except HTTPException:
        raise Undelivered(f"{host} did not answer in HTTP") from None
