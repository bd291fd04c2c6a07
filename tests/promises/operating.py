"""Running the commands as a script would, in a workspace whose alerts go to stand-ins on loopback."""

import io
import json
import os
import shutil
import socket
import sqlite3
import threading
from contextlib import chdir, closing, contextmanager, redirect_stderr, redirect_stdout
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from ccconsole.cli.main import main

FIXTURES = Path(__file__).parent / "fixtures"
NOW = "2026-12-21T13:00:00Z"  # within an hour after the workspace was written
ROOT = "/ops"  # stands for the workspace's folder in the fixtures
SETTLED = (1e9, 1e9)  # a file's times, so long ago that `ingest` does not wait for it
RED = "90001-91001-20261222T1800"


class Result(NamedTuple):
    status: int
    out: str
    err: str


def recorded(name):
    return json.loads((FIXTURES / name).read_text("utf-8"))


def run(*words, now=NOW, **variables):
    """With only the environment variables that are given. Without `now`, the command sees the live workspace."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("CCCONSOLE_")}
    environment = kept | {"LC_ALL": "C.UTF-8", "COLUMNS": "200", "no_proxy": "*"} | variables
    out, err = io.TextIOWrapper(io.BytesIO(), "utf-8"), io.TextIOWrapper(io.BytesIO(), "utf-8")
    with mock.patch.dict(os.environ, environment, clear=True), redirect_stdout(out), redirect_stderr(err):
        try:
            status = main([*words, *(["--now", now] if now else [])])
        except SystemExit as stop:
            status = stop.code
    out.flush()
    err.flush()
    return Result(status, out.buffer.getvalue().decode(), err.buffer.getvalue().decode())


def records(*words, status=0, **settings):
    result = run(*words, "--json", **settings)
    assert result.status == status, (words, result.err)
    return json.loads(result.out)


class Webhook(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.bodies.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(self.server.status)
        self.send_header("Content-Length", "0")
        self.end_headers()

    def log_message(self, *_):
        pass


@contextmanager
def workspace(folder, config="ccconsole.toml"):
    """The samples and a configuration, as the current folder. Gives the webhook. The mail port refuses every call."""
    shutil.copytree(FIXTURES / "inbox", folder / "inbox")
    shutil.copy(FIXTURES / "near.tle", folder)
    for path in (folder / "inbox").iterdir():
        os.utime(path, SETTLED)
    with socket.socket() as mail, HTTPServer(("127.0.0.1", 0), Webhook) as webhook, chdir(folder):
        mail.bind(("127.0.0.1", 0))
        webhook.bodies = []
        webhook.status = 200
        text = (FIXTURES / config).read_text().replace("MAIL_PORT", str(mail.getsockname()[1]))
        (folder / "ccconsole.toml").write_text(text.replace("WEBHOOK_PORT", str(webhook.server_port)))
        threading.Thread(target=webhook.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield webhook
        finally:
            webhook.shutdown()


def moved(text, old, new):
    """A dump or a record, as if its workspace were in another folder. The database holds paths as text and as bytes."""
    old_bytes, new_bytes = (f"X'{os.fsencode(f'{each}/').hex().upper()}" for each in (old, new))
    return text.replace(f"{old}/", f"{new}/").replace(old_bytes, new_bytes)


def restore(folder):
    """Put the first release's database in this folder, and the file that reached its inbox last."""
    for path in (FIXTURES / "later").iterdir():
        os.utime(shutil.copy(path, folder / "inbox"), SETTLED)
    with closing(sqlite3.connect(folder / "ccconsole.db")) as database:
        database.execute("PRAGMA synchronous = OFF")
        database.executescript(moved((FIXTURES / "workspace.sql").read_text("utf-8"), ROOT, folder))
