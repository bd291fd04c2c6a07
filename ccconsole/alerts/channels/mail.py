"""Mail: who gets an alert, which alerts share a mail, and SMTP. A server's certificate is always verified."""

import secrets
import smtplib
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import formatdate
from hashlib import blake2b

from ccconsole.alerts import content, mailed_burns
from ccconsole.alerts.channels.base import TIMEOUT_S, Channel, DeliveryResult, Timer, why_undelivered
from ccconsole.alerts.content import Letter
from ccconsole.config.alerts import MailSettings
from ccconsole.config.network import MissingSecret, read_secret
from ccconsole.errors import StoreError
from ccconsole.export.records.alerts import alert_record
from ccconsole.formats.text import clean
from ccconsole.providers.network import NetworkError, cause, tls_context
from ccconsole.store.outbox import Alert, AlertKind, Delivery
from ccconsole.workspace.workspace import Workspace

_SUBJECT_LENGTH = 160
# After so many mails within this time, an address gets only a digest, after each pause.
_STORM_MAILS = 10
_STORM_WITHIN_S = 600.0
_STORM_PAUSE_S = 60.0
_MOST_ROUTINE_MAILS = 20  # at one time; each takes up to some seconds, for which a new alert would wait
_TOO_LARGE = 552
_SHORT_BODY = 20_000  # characters. A server that finds less too large has another fault, such as a full mailbox


class _ContentRefused(NetworkError):
    """For good, so the same mail would never be accepted."""

    def __init__(self, text: str, code: int) -> None:
        super().__init__(text)
        self.code = code


class MailChannel(Channel):
    name = "mail"

    def __init__(self, workspace: Workspace, timer: Timer) -> None:
        super().__init__(workspace, timer)
        self._sent_s: defaultdict[str, deque[float]] = defaultdict(lambda: deque(maxlen=_STORM_MAILS))  # by address

    def addresses(self, alert: Alert) -> list[str]:
        settings = self._workspace.config.alerts.mail
        return recipients(settings, alert) if settings else []

    def send(self, deliveries: list[Delivery]) -> Iterator[DeliveryResult]:
        settings = self._workspace.config.alerts.mail
        if settings is None:
            yield DeliveryResult(deliveries, "there is no [mail] in ccconsole.toml any more", is_local=True)
            return
        try:
            password = _password(settings)
        except MissingSecret as error:
            yield DeliveryResult(deliveries, str(error), is_local=True)
            return
        for group in self._groups(deliveries):
            yield from self._send_one(settings, password, group)

    def _groups(self, deliveries: list[Delivery]) -> list[list[Delivery]]:
        """The deliveries of each mail, in the order of sending. Addresses that are to get the same alerts share it."""
        by_address: defaultdict[str, dict[str, list[Delivery]]] = defaultdict(dict)
        for delivery in deliveries:
            if delivery.alert:
                by_address[delivery.address].setdefault(content.subject_of(delivery.alert), []).append(delivery)
        groups: defaultdict[tuple[int | None, ...], list[Delivery]] = defaultdict(list)
        for address, by_subject in by_address.items():
            urgent = [mail for mail in by_subject.values() if not _is_routine(mail)]
            routine = [mail for mail in by_subject.values() if _is_routine(mail)]
            for mail in (*self._calmed(address, urgent), *_digested(routine, _MOST_ROUTINE_MAILS)):
                groups[tuple(delivery.alert_serial for delivery in mail)] += mail
        return sorted(groups.values(), key=_order)

    def _calmed(self, address: str, mails: list[list[Delivery]]) -> list[list[Delivery]]:
        sent_s = self._sent_s[address]
        is_storm = len(sent_s) == _STORM_MAILS and self._timer() - sent_s[0] < _STORM_WITHIN_S
        if is_storm and self._timer() - sent_s[-1] < _STORM_PAUSE_S:
            return []
        return _digested(mails, 1 if is_storm else self._workspace.config.alerts.digest_above)

    def _send_one(
        self, settings: MailSettings, password: str | None, group: list[Delivery]
    ) -> Iterator[DeliveryResult]:
        """One mail. It gives a result for the addresses that were accepted, and one for each cause of refusal."""
        alerts = {delivery.alert_serial: delivery.alert for delivery in group if delivery.alert}
        addresses = list(dict.fromkeys(delivery.address for delivery in group))
        letter = None
        try:
            letter = content.letter(list(alerts.values()), self._workspace, settings.attach)
            refused = _send_letter(settings, password, letter, addresses, _key(alerts))
        except Exception as error:
            is_too_large = isinstance(error, _ContentRefused) and error.code == _TOO_LARGE
            if is_too_large and letter and len(letter.body) > _SHORT_BODY and len(alerts) > 1:
                serials = list(alerts)
                for half in (set(serials[: len(serials) // 2]), set(serials[len(serials) // 2 :])):
                    yield from self._send_one(settings, password, [one for one in group if one.alert_serial in half])
                return
            refused = dict.fromkeys(addresses, why_undelivered(error))
        accepted = [address for address in addresses if address not in refused]
        for address in () if _is_routine(group) else accepted:
            self._sent_s[address].append(self._timer())
        if accepted and letter and letter.event_id:
            with suppress(StoreError):  # it also fails the record of the delivery, which reports it
                mailed_burns.remember(self._workspace, letter.event_id, letter.recommended)
        for why in dict.fromkeys(map(refused.get, addresses)):
            yield DeliveryResult([delivery for delivery in group if refused.get(delivery.address) == why], why)


def _is_routine(mail: list[Delivery]) -> bool:
    return all(delivery.alert and delivery.alert.is_routine for delivery in mail)


def _order(mail: list[Delivery]) -> tuple[bool, float]:
    """The most severe first, and the routine ones last: a mail with its reports takes seconds."""
    return _is_routine(mail), -max(content.severity(delivery.alert) for delivery in mail if delivery.alert)


def _digested(mails: list[list[Delivery]], most: int) -> list[list[Delivery]]:
    return mails if len(mails) <= most else [sorted(delivery for mail in mails for delivery in mail)]


def recipients(settings: MailSettings, alert: Alert) -> list[str]:
    """`to` gets everything. An alert on no one satellite goes to every list, if it is a test or `to` is empty."""
    to_every_list = not alert.objects and (not settings.to or AlertKind.TEST in alert.kinds)
    addresses = list(settings.to)
    for satellite, listed in settings.satellites.items():
        if to_every_list or satellite in alert.objects:
            addresses += listed
    return list(dict.fromkeys(addresses))


def _password(settings: MailSettings) -> str | None:
    if settings.user is None:
        return None
    return read_secret("password", settings.password_env, settings.password_file)


def _key(alerts: dict[int | None, Alert]) -> str:
    """For the Message-ID. It is the same when stored alerts are sent again, and new for each test alert."""
    if None in alerts:
        return secrets.token_hex(12)
    records = [alert_record(serial, alert) for serial, alert in alerts.items()]
    return blake2b(repr(records).encode(), digest_size=12).hexdigest()


def _send_letter(
    settings: MailSettings, password: str | None, letter: Letter, addresses: list[str], key: str
) -> dict[str, str]:
    """As `_transmit`. If the server refuses it with its attachments, it goes without them."""
    try:
        return _transmit(settings, password, _message(settings, letter, addresses, key), addresses)
    except _ContentRefused as error:
        if not letter.attachments:
            raise
        bare = letter._replace(body=f"{letter.body}\nThe attachments were left out: {error}\n", attachments=())
        return _transmit(settings, password, _message(settings, bare, addresses, key), addresses)


def _message(settings: MailSettings, letter: Letter, addresses: Sequence[str], key: str) -> EmailMessage:
    message = EmailMessage(SMTP.clone(cte_type="7bit"))
    message["From"] = settings.sender
    message["To"] = ", ".join(addresses)
    subject = clean(letter.subject)[:_SUBJECT_LENGTH].replace("=?", "= ?")  # "=?" would start an encoded word
    message["Subject"] = f"[ccconsole] {subject}"
    message["Date"] = formatdate(usegmt=True)
    message["Message-ID"] = f"<{key}@{settings.sender.rpartition('@')[2]}>"
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(letter.body)
    for attachment in letter.attachments:
        main, _, sub = attachment.media_type.partition("/")
        message.add_attachment(attachment.data, maintype=main, subtype=sub, filename=attachment.name)
    return message


def _transmit(
    settings: MailSettings, password: str | None, message: EmailMessage, addresses: list[str]
) -> dict[str, str]:
    """Returns the addresses that the server refused, each with its answer."""
    try:
        with closing(_connect(settings)) as server:
            if settings.security == "starttls":
                server.starttls(context=tls_context(settings.ca_file))
            if settings.user and password is not None:
                server.login(settings.user, password)
            refused = server.send_message(message, settings.sender, addresses)
            with suppress(OSError):  # the mail has been accepted
                server.quit()
    except smtplib.SMTPRecipientsRefused as error:
        refused = {address: error.recipients.get(address, (421, b"the server closed")) for address in addresses}
    except smtplib.SMTPResponseException as error:
        text = _answer(settings, error.smtp_code, error.smtp_error)
        if error.smtp_code == _TOO_LARGE or (isinstance(error, smtplib.SMTPDataError) and error.smtp_code >= 500):
            raise _ContentRefused(text, error.smtp_code) from None
        raise NetworkError(text) from None
    except UnicodeError:
        raise NetworkError("the server's name, the user and the password must be plain ASCII") from None
    except OSError as error:
        raise NetworkError(f"{settings.server} port {settings.port}: {cause(error)}") from None
    return {address: _answer(settings, *answer) for address, answer in refused.items()}


def _connect(settings: MailSettings) -> smtplib.SMTP:
    if settings.security == "tls":
        context = tls_context(settings.ca_file)
        return smtplib.SMTP_SSL(settings.server, settings.port, timeout=TIMEOUT_S, context=context)
    return smtplib.SMTP(settings.server, settings.port, timeout=TIMEOUT_S)


def _answer(settings: MailSettings, code: int, text: str | bytes) -> str:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return clean(f"{settings.server} answered {code} {words[:200]}")
