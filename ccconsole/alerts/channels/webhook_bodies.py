"""What a webhook is sent, in each format. Names from messages never become links, mentions or markup."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, assert_never

from ccconsole.alerts import content
from ccconsole.config.alerts import WebhookFormat
from ccconsole.config.policy import Level
from ccconsole.export.records.alerts import alert_record
from ccconsole.formats.text import clean
from ccconsole.formats.values import iso
from ccconsole.store.outbox import Alert, AlertKind

NumberedAlert = tuple[int | None, Alert]

_NO_CHAT_MARKUP = str.maketrans("<>[]@", "()()\uff20", "`*")
_CHAT_ALERTS = 10  # so that a post stays under the 28 kB of Teams, which drops a larger one after it has answered 202
_CHAT_TITLE_LENGTH = 120
_CHAT_TEXT_LENGTH = 600
_PAGERDUTY_SUMMARY_LENGTH = 1024
_PAGERDUTY_KEY_LENGTH = 255
_CARD_COLOURS = {Level.RED: "Attention", Level.AMBER: "Warning", Level.GREEN: "Good"}


class BodyFormat(NamedTuple):
    most_alerts: int  # in one post
    body: Callable[[Sequence[NumberedAlert]], object]


def body_format(format: WebhookFormat, routing_key: Callable[[], str]) -> BodyFormat:
    """`routing_key` is called only for PagerDuty."""
    match format:
        case WebhookFormat.JSON:
            return BodyFormat(1000, _json)
        case WebhookFormat.TEXT:
            return BodyFormat(_CHAT_ALERTS, _text)
        case WebhookFormat.SLACK:
            return BodyFormat(_CHAT_ALERTS, _slack)
        case WebhookFormat.TEAMS:
            return BodyFormat(_CHAT_ALERTS, _teams)
        case WebhookFormat.PAGERDUTY:
            key = routing_key()
            return BodyFormat(1, lambda alerts: _pagerduty(key, *alerts[0]))
        case _:
            assert_never(format)


def _json(numbered: Sequence[NumberedAlert]) -> object:
    alerts = [alert for _, alert in numbered]
    text = f"{alerts[0].title}. {alerts[0].text}" if len(alerts) == 1 else content.headline(alerts)
    records = [alert_record(serial, alert) for serial, alert in numbered]
    return {"text": text.translate(_NO_CHAT_MARKUP), "alerts": records}


def _text(numbered: Sequence[NumberedAlert]) -> object:
    return {"text": "\n".join(f"{_chat_title(alert)}. {_chat_text(alert)}" for _, alert in numbered)}


def _slack(numbered: Sequence[NumberedAlert]) -> object:
    text = "\n".join(f"*{_chat_title(alert)}*\n{_chat_text(alert)}" for _, alert in numbered)
    return {"text": text.replace("&", "&amp;")}


def _teams(numbered: Sequence[NumberedAlert]) -> object:
    blocks = []
    for _, alert in numbered:
        colour = "Default" if alert.level is None else _CARD_COLOURS.get(alert.level, "Warning")
        title = _chat_title(alert)
        blocks.append({"type": "TextBlock", "text": title, "wrap": True, "weight": "Bolder", "color": colour})
        blocks.append({"type": "TextBlock", "text": _chat_text(alert), "wrap": True, "spacing": "None"})
    card = {"type": "AdaptiveCard", "version": "1.4", "body": blocks}
    attachment = {"contentType": "application/vnd.microsoft.card.adaptive", "content": card}
    return {"type": "message", "attachments": [attachment]}


def _pagerduty(routing_key: str, serial: int | None, alert: Alert) -> object:
    """The alerts on one subject share an incident. A replay has incidents of its own, so it resolves no real one."""
    prefix = "ccconsole replay" if AlertKind.REPLAY in alert.kinds else "ccconsole"
    reasons = set(alert.kinds) - {AlertKind.REPLAY}
    is_over = AlertKind.RECOVERED in reasons or (alert.level is Level.GREEN and reasons == {AlertKind.LEVEL})
    return {
        "routing_key": routing_key,
        "event_action": "resolve" if is_over else "trigger",
        "dedup_key": f"{prefix} {content.subject_of(alert)}"[:_PAGERDUTY_KEY_LENGTH],
        "payload": {
            "summary": clean(f"{alert.title}. {alert.text}")[:_PAGERDUTY_SUMMARY_LENGTH],
            "source": "ccconsole",
            "severity": "info" if is_over or reasons == {AlertKind.TEST} else _severity(alert.level),
            "timestamp": iso(alert.time),
            "custom_details": alert_record(serial, alert),
        },
    }


def _severity(level: Level | None) -> str:
    """An alert with no level is on a feed or a file, and may hide a red."""
    if level is None:
        return "error"
    return "critical" if level is Level.RED else "warning"


def _chat_title(alert: Alert) -> str:
    return _plain(alert.title, _CHAT_TITLE_LENGTH)


def _chat_text(alert: Alert) -> str:
    return _plain(alert.text, _CHAT_TEXT_LENGTH) + (f" Event {_plain(alert.event_id, 80)}" if alert.event_id else "")


def _plain(text: str, most_bytes: int) -> str:
    data = clean(text).translate(_NO_CHAT_MARKUP).encode()
    return data[:most_bytes].decode(errors="ignore") + ("..." if len(data) > most_bytes else "")
