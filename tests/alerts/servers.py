"""A mail server and a web server of the test's own, on loopback."""

import email
import email.policy
import json
import socket
import ssl
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from tests.service.running import PATIENCE_S

HOST = "127.0.0.1"


def free_port():
    with socket.create_server((HOST, 0)) as listener:
        return listener.getsockname()[1]


def certified(ca_file, name=HOST):
    """A server's context. Its authority's certificate is written to the file."""
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert(name).configure_cert(context)
    authority.cert_pem.write_to_path(ca_file)
    return context


class Mailroom:
    def __init__(self):
        self.port, self.mails, self.refused, self.logins = free_port(), [], set(), []

    def config(self, lines='security = "none"\nto = "duty@example.org"'):
        return f'[mail]\nserver = "{HOST}"\nport = {self.port}\nfrom = "ccconsole@example.org"\n{lines}\n'

    def to(self, address):
        return [mail for recipients, mail in self.mails if address in recipients]

    @contextmanager
    def open(self, **options):
        controller = Controller(
            self,
            HOST,
            self.port,
            server_hostname="test",
            authenticator=self._login,
            ready_timeout=PATIENCE_S,
            **options,
        )
        controller.start()
        try:
            yield self
        finally:
            controller.stop()

    def _login(self, server, session, envelope, mechanism, given):
        self.logins.append((given.login.decode(), given.password.decode()))
        return AuthResult(success=given.password == b"right", handled=False)

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.refused:
            return "550 no such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.mails.append((envelope.rcpt_tos, email.message_from_bytes(envelope.content, policy=email.policy.default)))
        return "250 OK"


@contextmanager
def hook(context=None):
    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            if server.status == 200:
                server.posts.append(body)
            self.send_response(server.status)
            self.send_header("Location", "/moved")
            self.end_headers()

        def do_GET(self):
            self.send_response(200)
            self.end_headers()

        def log_message(self, *_):
            pass

    with HTTPServer((HOST, 0), Handler) as server:
        server.posts, server.status = [], 200
        server.socket = context.wrap_socket(server.socket, server_side=True) if context else server.socket
        server.config = f'[webhook]\nurl = "http{"s" * bool(context)}://{HOST}:{server.server_port}/secret-path"\n'
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
