"""Stand-ins for the providers, on loopback. They follow the providers' public documents, and go by `time.time`.

Each is a context manager. `config` is its table for ccconsole.toml, `publish` adds a message, `requests` lists what it
was asked, and `fail` makes the next matching requests go wrong. SECRETS belongs in the environment.
"""

import gzip
import json
import re
import threading
import time
from base64 import b64decode, b64encode
from datetime import UTC, datetime
from email.message import EmailMessage
from enum import Enum, auto
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import count
from socketserver import StreamRequestHandler, ThreadingTCPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, unquote, urlsplit

from ccconsole.formats.cdm.write import rows, to_kvn
from ccconsole.formats.elements.write import to_csv

HOST = "127.0.0.1"
USER = "ops@example.org"
PASSWORD = 'hunter2 &"pass=word'
SECRETS = dict.fromkeys(
    ["CCCONSOLE_SPACETRACK_PASSWORD", "CCCONSOLE_TRACSS_CLIENT_SECRET", "CCCONSOLE_IMAP_PASSWORD"], PASSWORD
)
THROTTLE = "You've violated your query rate limit. Please refer to our Acceptable Use guidelines."
TOO_SOON = "GP data has not updated since your last successful download of GROUP=active."
SATCAT = (
    "OBJECT_NAME,OBJECT_ID,NORAD_CAT_ID,OBJECT_TYPE,OPS_STATUS_CODE,OWNER,LAUNCH_DATE,LAUNCH_SITE,DECAY_DATE,PERIOD,"
    "INCLINATION,APOGEE,PERIGEE,RCS,DATA_STATUS_CODE,ORBIT_CENTER,ORBIT_TYPE\r\n"
    "DEMO-1,2020-900A,90001,PAY,+,US,2020-01-01,AFWTR,,98.8,98.2,705,695,2.5,,EA,ORB\r\n"
)
SPACE_WEATHER = (
    "DATE,BSRN,ND,KP1,KP2,KP3,KP4,KP5,KP6,KP7,KP8,KP_SUM,AP1,AP2,AP3,AP4,AP5,AP6,AP7,AP8,AP_AVG,CP,C9,ISN,F10.7_OBS,"
    "F10.7_ADJ,F10.7_DATA_TYPE,F10.7_OBS_CENTER81,F10.7_OBS_LAST81,F10.7_ADJ_CENTER81,F10.7_ADJ_LAST81\r\n"
    "2026-12-21,2637,5,20,20,20,20,20,20,20,20,160,7,7,7,7,7,7,7,7,7,0.3,1,80,120.0,116.2,OBS,121.0,122.0,118.0,120.0\r\n"
)


class Reply(NamedTuple):
    status: int = 200
    body: str | bytes = b""
    headers: tuple = ()


class Fault(Enum):
    CUT = auto()  # the connection closes before the announced length
    CUT_UNMARKED = auto()  # the same, with no length announced
    CUT_PACKED = auto()  # gzip without its end
    PACKED = auto()  # not a fault: the reply is gzip
    HANG = auto()
    TRICKLE = auto()  # a byte now and then, for ever


class Request(NamedTuple):
    time_s: float
    path: str  # with its query, decoded
    headers: dict
    body: str


class _StandIn:
    def __init__(self, context=None):
        """With a context, it speaks TLS."""
        self.requests = []
        self.hanging = threading.Event()
        self.closing = threading.Event()
        self._faults = []
        self._context = context

    def fail(self, match, *faults):
        """For the next requests with `match` in them. A fault is a Fault, a Reply, a function to call, or None."""
        self._faults += [(match, fault) for fault in faults]

    def asked(self, match=""):
        return [request for request in self.requests if match in request.path]

    def hang(self):
        self.hanging.set()
        self.closing.wait()

    def _next_fault(self, path):
        found = next((entry for entry in self._faults if entry[0] in path), None)
        if found is None:
            return None
        self._faults.remove(found)
        return found[1]() if callable(found[1]) else found[1]

    def __enter__(self):
        self._server = self._listen()
        self._server.daemon_threads = True
        self._server.handle_error = lambda *_: None  # a client that has gone
        self.port = self._server.server_address[1]
        if self._context:
            self._server.socket = self._context.wrap_socket(self._server.socket, server_side=True)
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self._server.shutdown()
        self._server.server_close()


class WebServer(_StandIn):
    """It answers 200 to everything."""

    @property
    def url(self):
        return f"http{'s' * bool(self._context)}://{HOST}:{self.port}"

    def answer(self, request):
        return Reply()

    def _listen(self):
        stand_in = self

        class Handler(BaseHTTPRequestHandler):
            protocol_version = "HTTP/1.1"
            disable_nagle_algorithm = True

            def do_GET(self):
                body = self.rfile.read(int(self.headers["Content-Length"] or 0)).decode()
                headers = {name.lower(): value for name, value in self.headers.items()}
                stand_in._serve(self, Request(time.time(), unquote(self.path), headers, body))

            do_POST = do_GET

            def log_message(self, *_):
                pass

        return ThreadingHTTPServer((HOST, 0), Handler)

    def _serve(self, handler, request):
        self.requests.append(request)
        fault = self._next_fault(request.path)
        handler.close_connection = isinstance(fault, Fault)
        if fault is Fault.HANG:
            self.hang()
            return
        reply = fault if isinstance(fault, Reply) else self.answer(request)
        body = reply.body.encode() if isinstance(reply.body, str) else reply.body
        handler.send_response(reply.status)
        for header in reply.headers:
            handler.send_header(*header)
        if fault in (Fault.PACKED, Fault.CUT_PACKED):
            handler.send_header("Content-Encoding", "gzip")
            body = gzip.compress(body)
        if fault not in (Fault.CUT_UNMARKED, Fault.CUT_PACKED, Fault.TRICKLE):
            handler.send_header("Content-Length", str(len(body)))
        handler.end_headers()
        while fault is Fault.TRICKLE and not self.closing.wait(0.005):
            handler.wfile.write(b" ")
        is_cut = fault in (Fault.CUT, Fault.CUT_UNMARKED, Fault.CUT_PACKED)
        handler.wfile.write(body[: len(body) * 7 // 10] if is_cut else body)


class Published(NamedTuple):
    number: int
    message: object


class _CdmServer(WebServer):
    def __init__(self, context=None):
        super().__init__(context)
        self.published = []
        self.sessions = set()  # clear it, and they have expired
        self._numbers = count(1)

    def publish(self, *messages):
        self.published += [Published(next(self._numbers), message) for message in messages]

    def _new_session(self):
        session = f"session-{next(self._numbers)}-secret"
        self.sessions.add(session)
        return session


class SpaceTrackServer(_CdmServer):
    def __init__(self, context=None):
        super().__init__(context)
        self.element_sets = []

    @property
    def config(self):
        return f'[providers.spacetrack]\nurl = "{self.url}"\nuser = "{USER}"\n'

    def answer(self, request):
        if request.path == "/ajaxauth/login":
            if dict(parse_qsl(request.body)) != {"identity": USER, "password": PASSWORD}:
                return Reply(200, '{"Login":"Failed"}')
            return Reply(200, '""', (("Set-Cookie", f"chocolatechip={self._new_session()}; path=/"),))
        session = request.headers.get("cookie", "").partition("chocolatechip=")[2]
        if session not in self.sessions:
            return Reply(401, '{"error":"You must be logged in to complete this action"}')
        if request.path == "/ajaxauth/logout":
            self.sessions.remove(session)
            return Reply(200, '"Successfully logged out"')
        _, controller, _, *words = request.path.split("/")
        query = dict(zip(words[::2], words[1::2], strict=True))
        if (controller, query["class"]) == ("expandedspacedata", "cdm"):
            return Reply(200, json.dumps(self._cdms(query)))
        if (controller, query["class"]) == ("basicspacedata", "gp"):
            heading, *lines = (line.split(",") for line in to_csv(self.element_sets).splitlines())
            return Reply(200, json.dumps([dict(zip(heading, line, strict=True)) for line in lines]))
        return Reply(404)

    def _cdms(self, query):
        found = self.published
        if "CREATION_DATE" in query:
            found = [one for one in found if one.message.created > _instant(query["CREATION_DATE"].removeprefix(">"))]
        if "TCA" in query:
            first, last = map(_instant, query["TCA"].split("--"))
            found = [one for one in found if first <= one.message.tca <= last]
        size, offset = map(int, query["limit"].split(","))
        return [_flat_record(*one) for one in found[offset : offset + size]]


def _flat_record(number, message):
    record = {"CONSTELLATION": "Demo", "CDM_ID": str(number), "CCSDS_CDM_VERS": "1.0"}
    prefix = ""
    for key, value, unit in rows(message):
        if key == "OBJECT":
            prefix = f"SAT{value[-1]}_"
        if key != "COMMENT":
            record[prefix + key] = value
        if unit:
            record[f"{prefix}{key}_UNIT"] = unit
    return record


def _instant(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


class TracssServer(_CdmServer):
    largest_page = 5000

    @property
    def config(self):
        return f'[providers.tracss]\nurl = "{self.url}"\nclient_id = "{USER}"\n'

    def answer(self, request):
        url = urlsplit(request.path)
        authorization = request.headers.get("authorization", "")
        if url.path.endswith("/v1/token"):
            is_form = dict(parse_qsl(request.body)) == {"grant_type": "client_credentials", "scope": "tracssusername"}
            if not is_form or authorization != f"Basic {b64encode(f'{USER}:{PASSWORD}'.encode()).decode()}":
                return Reply(401, '{"error":"invalid_client"}')
            return Reply(200, json.dumps({"access_token": self._new_session(), "expires_in": 3600}))
        if authorization.removeprefix("Bearer ") not in self.sessions:
            return Reply(401, "Unauthorized")
        query = dict(parse_qsl(url.query))
        if url.path != "/metadata/v2/tracssCdm" or query.get("format", "KVN") != "KVN":
            return Reply(400, "Bad request")
        since = _instant(query["creationDate"].removeprefix(">="))
        size = min(int(query["size"]), self.largest_page)
        page = [one for one in self.published if one.message.created >= since][int(query["page"]) * size :][:size]
        if not page:
            return Reply(204)
        counters = (("counter", str(page[-1].number)), ("max-counter", str(self.published[-1].number)))
        return Reply(200, "\n".join(to_kvn(one.message) for one in page), counters)


class CelestrakServer(WebServer):
    def __init__(self, context=None):
        super().__init__(context)
        self.groups = {}  # the element sets of each
        self._updates_sent = set()

    @property
    def config(self):
        return f'[providers.celestrak]\nurl = "{self.url}"\n'

    def answer(self, request):
        url = urlsplit(request.path)
        query = dict(parse_qsl(url.query))
        if files := {"/pub/satcat.csv": SATCAT, "/SpaceData/SW-Last5Years.csv": SPACE_WEATHER}.get(url.path):
            return Reply(200, files)
        if url.path != "/NORAD/elements/gp.php" or query["FORMAT"] != "CSV" or query["GROUP"] not in self.groups:
            return Reply(404, "No GP data found")
        update = query["GROUP"], request.time_s // 7200
        if update in self._updates_sent:
            return Reply(403, TOO_SOON)
        self._updates_sent.add(update)
        return Reply(200, to_csv(self.groups[query["GROUP"]]))


class Mail(NamedTuple):
    time_s: float
    sender: str
    data: bytes


class ImapServer(_StandIn):
    """The part of RFC 3501 that reading needs. `changes` lists each command that would change the mailbox."""

    def __init__(self, context=None, starttls=None):
        super().__init__(context)
        self.mails = {}  # by UID
        self.validity = 7
        self.folder = "INBOX"
        self.password = PASSWORD
        self.changes = []
        self._starttls = starttls
        self._uids = count(100)

    @property
    def config(self):
        return f'[providers.imap]\nurl = "imap{"s" * bool(self._context)}://{HOST}:{self.port}"\nuser = "{USER}"\n'

    def publish(self, *messages, sender="cdm@example.org"):
        """A message goes as an attachment, and text as the body."""
        for message in messages:
            mail = EmailMessage()
            mail["From"] = sender
            mail["To"] = USER
            mail["Subject"] = "Close approach"
            mail.set_content(message if isinstance(message, str) else "See the attachment.")
            if not isinstance(message, str):
                mail.add_attachment(to_kvn(message).encode(), "application", "octet-stream", filename="message.cdm")
            self.mails[next(self._uids)] = Mail(time.time(), sender, mail.as_bytes())

    def renumber(self):
        self.validity += 1
        self.mails = dict(enumerate(self.mails.values(), 1))
        self._uids = count(len(self.mails) + 1)

    def _listen(self):
        stand_in = self

        class Handler(StreamRequestHandler):
            disable_nagle_algorithm = True

            def handle(self):
                self.wfile.write(b"* OK ready\r\n")
                while (line := self.rfile.readline()) and stand_in._serve(self, *line.decode().strip().split(" ", 1)):
                    pass

        return ThreadingTCPServer((HOST, 0), Handler)

    def _serve(self, handler, tag, command):
        """Returns whether the session goes on."""
        self.requests.append(Request(time.time(), command, {}, ""))
        fault = self._next_fault(command)
        if fault is Fault.HANG:
            self.hang()
            return False
        if command == "AUTHENTICATE PLAIN":
            handler.wfile.write(b"+ \r\n")
            is_right = b64decode(handler.rfile.readline()).decode() == f"\0{USER}\0{self.password}"
            fault = Reply(body="OK" if is_right else "NO wrong")
        data, result = (b"", fault.body) if isinstance(fault, Reply) else self._answer(command)
        if fault is Fault.CUT:
            handler.wfile.write(data[: len(data) * 7 // 10])
            return False
        handler.wfile.write(data + f"{tag} {result} .\r\n".encode())
        if command == "STARTTLS":
            handler.request = self._starttls.wrap_socket(handler.request, server_side=True)
            handler.setup()
        return command != "LOGOUT"

    def _answer(self, command):
        quoted = [re.sub(r"\\(.)", r"\1", text) for text in re.findall(r'"((?:[^"\\]|\\.)*)"', command)]
        match command.split():
            case ["CAPABILITY"]:
                return b"* CAPABILITY IMAP4rev1" + b" STARTTLS" * bool(self._starttls) + b"\r\n", "OK"
            case ["LOGIN", *_]:
                return b"", "OK" if quoted == [USER, self.password] else f"NO wrong: {command}"
            case ["EXAMINE", *_] if quoted == [self.folder]:
                return (
                    f"* {len(self.mails)} EXISTS\r\n* OK [UIDVALIDITY {self.validity}]\r\n".encode(),
                    "OK [READ-ONLY]",
                )
            case ["EXAMINE", *_]:
                return b"", "NO no such folder"
            case ["UID", "SEARCH", key, value, *_]:
                uids = [
                    uid for uid in self._search(key, value) if any(map(self.mails[uid].sender.count, quoted or [""]))
                ]
                return f"* SEARCH {' '.join(map(str, uids))}".strip().encode() + b"\r\n", "OK"
            case ["UID", "FETCH", uid, "(BODY.PEEK[])"]:
                mail = self.mails.get(int(uid))
                start = mail and f"* 1 FETCH (UID {uid} BODY[] {{{len(mail.data)}}}\r\n".encode()
                return start + mail.data + b")\r\n" if mail else b"", "OK"
            case ["LOGOUT"]:
                return b"* BYE\r\n", "OK"
            case ["STARTTLS"]:
                return b"", "OK"
        self.changes.append(command)
        return b"", "BAD not expected"

    def _search(self, key, value):
        if key == "SINCE":
            since_s = datetime.strptime(value, "%d-%b-%Y").replace(tzinfo=UTC).timestamp()
            return [uid for uid, mail in self.mails.items() if mail.time_s >= since_s]
        first, _, last = value.partition(":")
        if not last:
            return [uid for uid in self.mails if uid == int(first)]
        return [uid for uid in self.mails if uid >= min(int(first), max(self.mails))]  # N:* always has the last mail
