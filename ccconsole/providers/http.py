"""The one HTTP client, for providers, webhooks and the ping.

It verifies certificates, follows no redirect, and limits the time and the size of each reply. httpx is loaded by the
first request.
"""

import json
import ssl
import time
import zlib
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import urlsplit

from ccconsole import __version__
from ccconsole.cancellation import checkpoint
from ccconsole.config.network import is_loopback
from ccconsole.formats.limits import LARGEST_FILE_BYTES, MB
from ccconsole.providers.network import NetworkError, Unreachable, cause, tls_context

if TYPE_CHECKING:
    import httpx

TIMEOUTS_PER_REPLY = 10  # a reply that trickles in may take so many time-outs in all
_LARGEST_ERROR_BYTES = 20_000


class HttpReply(NamedTuple):
    host: str
    status: int
    headers: Mapping[str, str]  # the names are in lower case
    body: bytes
    is_delimited: bool = True  # otherwise it ended when the connection closed, which may have been too early

    @property
    def is_success(self) -> bool:
        return 200 <= self.status < 300


class HttpClient:
    """Keeps cookies and connections until it is closed."""

    def __init__(
        self,
        ca_file: Path | None,
        timeout_s: float,
        largest_bytes: int = LARGEST_FILE_BYTES,
        on_bytes: Callable[[int], None] = lambda _: None,
    ) -> None:
        """`timeout_s` is the longest silence. `on_bytes` gets the size of each part of a reply, as it arrives."""
        self._ca_file = ca_file
        self._timeout_s = timeout_s
        self._largest_bytes = largest_bytes
        self._on_bytes = on_bytes
        self._clients: dict[str, httpx.Client] = {}  # by scheme and host, so that a cookie goes to no other

    @property
    def cookies(self) -> list[str]:
        return [cookie.value or "" for client in self._clients.values() for cookie in client.cookies.jar]

    def request(
        self,
        url: str,
        *,
        form: Mapping[str, str] | None = None,
        record: object = None,
        headers: Mapping[str, str] | None = None,
        needs_body: bool = True,
    ) -> HttpReply:
        """A POST of the form, or of the record as JSON; with neither, a GET. Raises NetworkError."""
        import httpx

        host = urlsplit(url).netloc
        method = "GET" if form is None and record is None else "POST"
        content = None if record is None else json.dumps(record, ensure_ascii=False).encode(errors="replace")
        all_headers = {**({"Content-Type": "application/json"} if content else {}), **(headers or {})}
        deadline_s = time.monotonic() + TIMEOUTS_PER_REPLY * self._timeout_s
        try:
            with self._client(url).stream(method, url, data=form, content=content, headers=all_headers) as response:
                body = self._body(response, host, deadline_s) if needs_body else b""
        except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
            raise Unreachable(f"{host}: {_system_cause(error) or 'no connection'}") from None
        except httpx.TimeoutException:
            raise NetworkError(f"{host} did not answer for {self._timeout_s:g} s") from None
        except httpx.RemoteProtocolError:
            raise NetworkError(f"{host} did not answer in HTTP, or its reply was cut short") from None
        except httpx.TransportError as error:  # the library's own words may repeat a header
            raise NetworkError(f"{host}: {_system_cause(error) or 'the connection failed'}") from None
        except (httpx.InvalidURL, UnicodeError):
            raise Unreachable(f"{host}: the URL or a credential has a character that cannot be sent") from None
        is_delimited = any(name in response.headers for name in ("content-length", "transfer-encoding"))
        return HttpReply(host, response.status_code, dict(response.headers), body, is_delimited)

    def close(self) -> None:
        while self._clients:
            self._clients.popitem()[1].close()

    def _client(self, url: str) -> "httpx.Client":
        import httpx

        parts = urlsplit(url)
        origin = f"{parts.scheme}://{parts.netloc}"
        if origin not in self._clients:
            # Loading the authorities takes 30 ms. Plain HTTP gets a context that trusts none, and never uses it.
            context = tls_context(self._ca_file) if parts.scheme == "https" else ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
            try:
                self._clients[origin] = httpx.Client(
                    verify=context,
                    timeout=self._timeout_s,
                    trust_env=not is_loopback(url),  # a proxy's loopback is another machine
                    headers={"User-Agent": f"ccconsole/{__version__}", "Accept-Encoding": "gzip"},
                )
            except (ValueError, ImportError, httpx.InvalidURL):  # their words may have the proxy's password
                raise Unreachable("a proxy variable cannot be used; expected an http:// or https:// proxy") from None
        return self._clients[origin]

    def _body(self, response: "httpx.Response", host: str, deadline_s: float) -> bytes:
        """Of an error, only the start, and only what arrives: its status must be known in any case."""
        import httpx

        body = bytearray()
        try:
            for part in self._parts(response, host, deadline_s):
                body += part
                if not response.is_success and len(body) > _LARGEST_ERROR_BYTES:
                    break
                if len(body) > self._largest_bytes:
                    raise NetworkError(f"the reply of {host} is over {self._largest_bytes // MB} MB, the limit")
        except (httpx.TransportError, NetworkError):
            if response.is_success:
                raise
        return bytes(body)

    def _parts(self, response: "httpx.Response", host: str, deadline_s: float) -> Iterator[bytes]:
        """It unpacks gzip itself, since httpx neither limits the size of the result nor notices a missing end."""
        is_packed = "gzip" in response.headers.get("content-encoding", "").lower() and response.status_code != 204
        unpacker = zlib.decompressobj(wbits=31)
        for part in response.iter_raw():
            checkpoint()
            self._on_bytes(len(part))
            if time.monotonic() > deadline_s:
                raise NetworkError(f"the reply of {host} took over {TIMEOUTS_PER_REPLY * self._timeout_s:g} s")
            if not is_packed:
                yield part
            while is_packed and part:
                try:
                    yield unpacker.decompress(part, MB)
                except zlib.error:
                    raise NetworkError(f"the reply of {host} is damaged") from None
                part = unpacker.unconsumed_tail
        if is_packed:
            yield unpacker.flush()
            if not unpacker.eof:
                raise NetworkError(f"the reply of {host} was cut short")


def _system_cause(error: BaseException) -> str | None:
    """The error of the operating system or of TLS that lies behind one of httpx."""
    reason: BaseException | None = error
    while reason is not None and not isinstance(reason, OSError):
        reason = reason.__cause__ or reason.__context__
    return None if reason is None else cause(reason)
