"""A mailbox, by IMAP. It is left unchanged: the folder is opened read-only, and no mail is marked as seen.

The cursor is the folder's UIDVALIDITY and the last UID that was stored. A mail gets its UID when it enters the folder,
so one that is delivered or moved there late is found too.
"""

import imaplib
import re
from base64 import b64encode
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from typing import Any
from urllib.parse import urlsplit

from ccconsole.cancellation import checkpoint
from ccconsole.config.network import is_loopback, read_secret
from ccconsole.config.providers import ImapSettings
from ccconsole.events.rows import EventRow
from ccconsole.formats.limits import LARGEST_FILE_BYTES, MB
from ccconsole.providers.base import (
    DAY_S,
    MINUTE_S,
    Cursor,
    Download,
    FailureKind,
    Meter,
    Provider,
    PullError,
    PullJob,
    message_file_name,
)
from ccconsole.providers.network import NetworkError, Unreachable, cause, excerpt, tls_context

MAILS_PER_CURSOR = 50
_PORTS = {"imaps": 993, "imap": 143}
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")  # in any locale


class _LimitedImap(imaplib.IMAP4):
    """imaplib reads as many bytes as the server announces."""

    def read(self, size: int) -> bytes:
        if size > LARGEST_FILE_BYTES:
            limit = f"{LARGEST_FILE_BYTES // MB} MB"
            raise NetworkError(f"a mail is over {limit}, the limit; move it out of the folder")
        return super().read(size)


class _LimitedImapWithTls(_LimitedImap, imaplib.IMAP4_SSL):
    pass


class ImapMailbox(Provider):
    name = "imap"
    title = "IMAP"

    def __init__(self, settings: ImapSettings) -> None:
        self._settings = settings
        self._host = urlsplit(settings.url).netloc
        self._server: imaplib.IMAP4 | None = None

    @property
    def account(self) -> str:
        settings = self._settings
        return " ".join([settings.url, settings.user, settings.folder, str(settings.first_days), *settings.senders])

    def jobs(self, reds: Sequence[EventRow]) -> list[PullJob]:
        return [PullJob("mail", self._new_mail, MINUTE_S if reds else self._settings.every_s, is_limit=False)]

    def secret(self) -> str:
        return read_secret("password", self._settings.password_env, self._settings.password_file)

    def connect(self, meter: Meter) -> None:
        self._password = self.secret()
        try:
            with self._explained():
                self._open()
        except (NetworkError, PullError) as error:
            raise Unreachable(str(error)) from None
        self._log_in()

    def close(self, is_healthy: bool) -> None:
        if self._server is not None:
            with suppress(OSError, imaplib.IMAP4.error, NetworkError):  # all is stored, or has failed already
                if is_healthy:
                    self._server.logout()
            with suppress(OSError):
                self._server.shutdown()
            self._server = None

    @property
    def _connected(self) -> imaplib.IMAP4:
        assert self._server is not None
        return self._server

    def _open(self) -> None:
        """imap:// is upgraded by STARTTLS. Only on loopback may a server lack that."""
        settings = self._settings
        parts = urlsplit(settings.url)
        host = parts.hostname or ""
        port = parts.port or _PORTS[parts.scheme]
        if parts.scheme == "imaps":
            context = tls_context(settings.ca_file)
            self._server = _LimitedImapWithTls(host, port, ssl_context=context, timeout=settings.timeout_s)
            return
        self._server = _LimitedImap(host, port, settings.timeout_s)
        if "STARTTLS" in self._server.capabilities or not is_loopback(settings.url):
            self._server.starttls(tls_context(settings.ca_file))

    def _log_in(self) -> None:
        user = self._settings.user
        credentials = user + self._password
        with self._explained():
            try:
                if credentials.isascii() and credentials.isprintable():
                    self._connected.login(_quoted(user), self._password)
                else:  # LOGIN cannot carry them
                    plain = f"\0{user}\0{self._password}".encode(errors="replace")
                    self._connected.authenticate("PLAIN", lambda _: plain)
            except imaplib.IMAP4.abort:
                raise
            except imaplib.IMAP4.error:
                raise PullError(FailureKind.LOGIN, "the login was refused; check user and the password") from None

    def _new_mail(self, cursor: str | None, now_s: float) -> Iterator[Download | Cursor]:
        validity = self._examine()
        known_validity, _, known_uid = (cursor or "").partition(" ")
        if known_validity == validity:
            uids = [uid for uid in self._search(f"UID {int(known_uid) + 1}:*") if uid > int(known_uid)]
        else:  # the first pull, or the server has numbered its mail anew
            start = datetime.fromtimestamp(now_s - self._settings.first_days * DAY_S, UTC)
            uids = self._search(f"SINCE {start.day}-{_MONTHS[start.month - 1]}-{start.year}")
        for number, uid in enumerate(uids, 1):
            checkpoint()
            if mail := self._fetch(uid):
                yield Download(message_file_name(mail, now_s, ".eml"), mail)
            if number % MAILS_PER_CURSOR == 0 or number == len(uids):
                yield Cursor(f"{validity} {uid}")

    def _examine(self) -> str:
        """Returns the UIDVALIDITY."""
        with self._explained():
            status, _ = self._connected.select(_quoted(_folder_name(self._settings.folder)), readonly=True)
            _, (validity, *_) = self._connected.response("UIDVALIDITY")
        if status != "OK":
            raise PullError(FailureKind.REFUSED, f'{self._host} cannot open "{self._settings.folder}"; check folder')
        if not validity or not validity.isdigit():
            raise PullError(FailureKind.REFUSED, f"{self._host} gave no UIDVALIDITY, so new mail cannot be told")
        return str(int(validity))

    def _search(self, criterion: str) -> list[int]:
        senders = [f'FROM "{sender}"' for sender in self._settings.senders]
        lines = self._command("SEARCH", " ".join([criterion, *["OR"] * (len(senders) - 1), *senders]))
        return sorted({int(word) for line in lines if line for word in line.split() if word.isdigit()})

    def _fetch(self, uid: int) -> bytes | None:
        """None for a mail that was deleted after the search."""
        parts = self._command("FETCH", str(uid), "(BODY.PEEK[])")
        mail = next((part[1] for part in parts if isinstance(part, tuple)), None)
        if mail is None and uid in self._search(f"UID {uid}"):
            raise PullError(FailureKind.INCOMPLETE, f"{self._host} did not send the mail with UID {uid}")
        return mail

    def _command(self, name: str, *arguments: str) -> list[Any]:
        with self._explained():
            status, data = self._connected.uid(name, *arguments)
        if status != "OK":
            words = excerpt(data[-1] or b"", [self._password])
            raise PullError(FailureKind.REFUSED, f"{self._host} refused {name}: {words}")
        return data

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except TimeoutError:
            raise NetworkError(f"{self._host} did not answer for {self._settings.timeout_s:g} s") from None
        except OSError as error:
            raise NetworkError(f"{self._host}: {cause(error)}") from None
        except imaplib.IMAP4.error as error:
            secrets = [self._password, _quoted(self._password)[1:-1], repr(self._password)[1:-1]]
            raise NetworkError(f"the session with {self._host} broke off: {excerpt(str(error), secrets)}") from None
        except UnicodeError:
            raise NetworkError(f"{self._host} did not answer in IMAP") from None


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _folder_name(folder: str) -> str:
    """In the modified UTF-7 of RFC 3501, section 5.1.3."""

    def shifted(run: re.Match[str]) -> str:
        return "&" + b64encode(run[0].encode("utf-16-be"), b"+,").decode().rstrip("=") + "-"

    return re.sub("[^ -~]+", shifted, folder.replace("&", "&-"))
