"""Handing a letter to an SMTP server, whose certificate is always verified."""

import os
import smtplib
from collections.abc import Sequence
from contextlib import closing, suppress
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import formatdate

from ccconsole.alerts.channels.network import PATIENCE_S, NotFromHere, Undelivered, cause, trust
from ccconsole.alerts.content import Letter
from ccconsole.config.alerts import MailSettings
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.text import clean, decode

_SUBJECT_LENGTH = 160


def password(settings: MailSettings) -> str | None:
    if settings.user is None:
        return None
    if settings.password_file:
        try:
            return decode(settings.password_file.read_bytes()).strip("\r\n")
        except (OSError, FormatError) as error:
            raise NotFromHere(f"the password file {settings.password_file} cannot be read: {cause(error)}") from None
    if not os.environ.get(settings.password_env):
        raise NotFromHere(f"the password is not set; put it in {settings.password_env}, or give password_file")
    return os.environ[settings.password_env]


def send(settings: MailSettings, letter: Letter, recipients: Sequence[str], key: str) -> dict[str, str]:
    """Returns why each recipient was refused. `key` is the same when the same mail is sent again."""
    secret = password(settings)
    message = _message(settings, letter, recipients, key)
    try:
        with closing(_connect(settings)) as server:
            if settings.security == "starttls":
                server.starttls(context=trust(settings.ca_file))
            if settings.user and secret is not None:
                server.login(settings.user, secret)
            refused = server.send_message(message, settings.sender, list(recipients))
            with suppress(OSError):  # it has been accepted
                server.quit()
    except smtplib.SMTPRecipientsRefused as error:
        refused = {each: error.recipients.get(each, (421, b"the server closed")) for each in recipients}
    except smtplib.SMTPResponseException as error:
        raise Undelivered(_answer(settings, error.smtp_code, error.smtp_error)) from None
    except UnicodeError:
        raise Undelivered("the server's name, the user and the password must be plain ASCII") from None
    except OSError as error:
        raise Undelivered(f"{settings.server} port {settings.port}: {cause(error)}") from None
    return {address: _answer(settings, *answer) for address, answer in refused.items()}


def _connect(settings: MailSettings) -> smtplib.SMTP:
    if settings.security == "tls":
        return smtplib.SMTP_SSL(settings.server, settings.port, timeout=PATIENCE_S, context=trust(settings.ca_file))
    return smtplib.SMTP(settings.server, settings.port, timeout=PATIENCE_S)


def _answer(settings: MailSettings, code: int, text: str | bytes) -> str:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return clean(f"{settings.server} answered {code} {words[:200]}")


def _message(settings: MailSettings, letter: Letter, recipients: Sequence[str], key: str) -> EmailMessage:
    message = EmailMessage(SMTP.clone(cte_type="7bit"))
    message["From"] = settings.sender
    message["To"] = ", ".join(recipients)
    subject = clean(letter.subject)[:_SUBJECT_LENGTH].replace("=?", "= ?")  # or it would be taken for an encoded word
    message["Subject"] = f"[ccconsole] {subject}"
    message["Date"] = formatdate(usegmt=True)
    message["Message-ID"] = f"<{key}@{settings.sender.rpartition('@')[2]}>"
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(letter.body)
    for each in letter.attachments:
        main, _, sub = each.media_type.partition("/")
        message.add_attachment(each.data, maintype=main, subtype=sub, filename=each.name)
    return message
