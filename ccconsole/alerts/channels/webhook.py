"""Posting alerts to webhooks. An address is a webhook's name, since its URL may have a secret in it.

A post that is refused for its size or content is split in halves, until only the alerts at fault are left.
"""

from collections import deque
from collections.abc import Iterator
from contextlib import closing

from ccconsole.alerts.channels.base import TIMEOUT_S, Channel, DeliveryResult, Timer, why_undelivered
from ccconsole.alerts.channels.webhook_bodies import BodyFormat, body_format
from ccconsole.config.alerts import WebhookSettings
from ccconsole.config.network import MissingSecret, read_secret
from ccconsole.providers.http import HttpClient
from ccconsole.providers.network import NetworkError, Unreachable
from ccconsole.store.outbox import Alert, Delivery
from ccconsole.workspace.workspace import Workspace

_TOO_LARGE = 413
_FAULT_OF_THE_BODY = (400, _TOO_LARGE, 422)
_FEW_ALERTS = 20  # some servers close the connection on a large post, and give no status


class WebhookChannel(Channel):
    name = "webhook"

    def __init__(self, workspace: Workspace, timer: Timer) -> None:
        super().__init__(workspace, timer)
        self._refused: set[tuple[WebhookSettings, int]] = set()  # deliveries that were refused even alone

    def addresses(self, alert: Alert) -> list[str]:
        return [] if alert.is_routine else list(self._workspace.config.alerts.webhooks)

    @classmethod
    def separate_addresses(cls, workspace: Workspace) -> list[str]:
        return [name for name in workspace.config.alerts.webhooks if name]

    def send(self, deliveries: list[Delivery]) -> Iterator[DeliveryResult]:
        for address in dict.fromkeys(delivery.address for delivery in deliveries):
            yield from self._send_to(address, [delivery for delivery in deliveries if delivery.address == address])

    def _send_to(self, address: str, deliveries: list[Delivery]) -> Iterator[DeliveryResult]:
        settings = self._workspace.config.alerts.webhooks.get(address)
        if settings is None:
            table = f"webhooks.{address}" if address else "webhook"
            yield DeliveryResult(deliveries, f"there is no [{table}] in ccconsole.toml any more")
            return
        try:
            format = body_format(
                settings.format, lambda: read_secret("routing_key", settings.routing_key_env, settings.routing_key_file)
            )
        except MissingSecret as error:
            yield DeliveryResult(deliveries, str(error), is_local=True)
            return
        with closing(HttpClient(settings.ca_file, TIMEOUT_S)) as client:
            yield from self._post_all(client, settings, format, self._batches(settings, format, deliveries))

    def _batches(
        self, settings: WebhookSettings, format: BodyFormat, deliveries: list[Delivery]
    ) -> deque[list[Delivery]]:
        """The oldest first. One that was refused before goes alone, after the others, and only when it is due."""
        refused = [delivery for delivery in deliveries if (settings, delivery.serial) in self._refused]
        others = [delivery for delivery in deliveries if (settings, delivery.serial) not in self._refused]
        most = format.most_alerts
        batches = deque(others[start : start + most] for start in range(0, len(others), most))
        batches.extend([delivery] for delivery in refused if delivery.due_s <= self._timer())
        return batches

    def _post_all(
        self, client: HttpClient, settings: WebhookSettings, format: BodyFormat, batches: deque[list[Delivery]]
    ) -> Iterator[DeliveryResult]:
        while batches:
            batch = batches.popleft()
            alerts = [(delivery.alert_serial, delivery.alert) for delivery in batch if delivery.alert]
            try:
                reply = client.request(settings.url, record=format.body(alerts), needs_body=False)
            except Exception as error:
                has_broken_off = isinstance(error, NetworkError) and not isinstance(error, Unreachable)
                if has_broken_off and len(batch) > _FEW_ALERTS:
                    _split(batch, batches)
                    continue
                yield DeliveryResult(_joined(batch, batches), why_undelivered(error))
                return
            answer = f"{reply.host} answered {reply.status}"
            if reply.is_success:
                yield DeliveryResult(batch)
            elif reply.status not in _FAULT_OF_THE_BODY:
                yield DeliveryResult(_joined(batch, batches), answer)
                return
            elif len(batch) > 1:
                _split(batch, batches)
            else:
                self._refused.add((settings, batch[0].serial))
                yield DeliveryResult(batch, answer + (": this alert is too large" * (reply.status == _TOO_LARGE)))


def _split(batch: list[Delivery], rest: deque[list[Delivery]]) -> None:
    half = len(batch) // 2
    rest.extendleft([batch[half:], batch[:half]])


def _joined(batch: list[Delivery], rest: deque[list[Delivery]]) -> list[Delivery]:
    return [*batch, *(delivery for later in rest for delivery in later)]
