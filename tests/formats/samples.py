"""Made-up messages, and each way that a provider might deliver them."""

import csv
import io
import json
import tarfile
import zipfile
from datetime import UTC, datetime, timedelta
from email.message import EmailMessage
from xml.etree import ElementTree

from ccconsole.formats.cdm.message import Covariance, Message, SpaceObject, State, Tracking
from ccconsole.formats.cdm.write import rows, to_kvn, to_xml
from ccconsole.formats.read import read_bytes

TCA = datetime(2026, 3, 13, 21, 29, 55, 23000, tzinfo=UTC)
POSITION = (41.5, -8.5, 2533.0, -23.0, 13.5, 71.0)
VELOCITY = (
    0.0025,
    -5.5,
    0.0009,
    0.0057,
    -0.01,
    0.004,
    -0.0014,
    -2e-05,
    1e-05,
    0.001,
    -0.003,
    0.012,
    -3e-06,
    1e-06,
    5e-05,
)
MESSAGE = Message(
    message_id="DEMO-0042",
    originator="DEMO CENTRE",
    created=datetime(2026, 3, 12, 14, 2, 11, tzinfo=UTC),
    tca=TCA,
    objects=(
        SpaceObject(
            id="90001",
            name="DÉMO-1",
            designator="2024-001A",
            kind="PAYLOAD",
            maneuverable=True,
            state=State("EME2000", (7000125.5, 1250.0, -2500.25), (1.5, 7546.05, 12.25)),
            covariance=Covariance("RTN", POSITION + VELOCITY),
            radius_m=5.0,
            radius_key="Exclusion Volume Radius",
            tracking=Tracking(span_s=259200.0, observations_used=120.0),
        ),
        SpaceObject(
            id="100412",
            name="FRAGMENT, 412",
            kind="DEBRIS",
            state=State("EME2000", (7000150.5, 1310.0, -2440.25), (-2.5, 15.5, 7545.75)),
            covariance=Covariance("RTN", (1337.0, -480.0, 249200.0, -33.0, -758.0, 81.0, *VELOCITY)),
            area_m2=0.25,
        ),
    ),
    miss_m=88.5,
    speed_m_s=10652.0,
    rtn_m=(25.0, 60.0, 60.0),
    pc_reported=0.00061,
    pc_reported_method="FOSTER-1992",
)
KVN = to_kvn(MESSAGE)
SUMMARY_ROW = {
    "CDM_ID": "1000000042",
    "CREATED": "2026-03-12 14:02:11.000000",
    "EMERGENCY_REPORTABLE": "Y",
    "TCA": "2026-03-13T21:29:55.023000",
    "MIN_RNG": "1275",
    "PC": "0.00061",
    "SAT_1_ID": "90001",
    "SAT_1_NAME": "DEMO-1",
    "SAT1_OBJECT_TYPE": "PAYLOAD",
    "SAT1_RCS": "LARGE",
    "SAT_1_EXCL_VOL": "5.00",
    "SAT_2_ID": "90007",
    "SAT_2_NAME": "ROCKET BODY 7",
    "SAT2_OBJECT_TYPE": "ROCKET BODY",
    "SAT2_RCS": None,
    "SAT_2_EXCL_VOL": "3.00",
}


def random_message(rng):
    def number():
        return float(f"{rng.uniform(-1, 1) * 10 ** rng.randint(-9, 7):.{rng.randint(0, 14)}e}")

    def space_object(identity):
        vectors = [tuple(round(rng.uniform(-size, size), 3) for _ in range(3)) for size in (4e7, 8e3)]
        return SpaceObject(
            id=str(identity),
            name=rng.choice(["SAT A", 'SL-8 "R/B"', "ÉTOILE; 2", "A<B & C", "DEB [2]", "X=1, Y", "衛星"]),
            kind=rng.choice([None, "PAYLOAD", "ROCKET BODY"]),
            ephemeris_name=rng.choice([None, "orbit_2026.oem"]),
            maneuverable=rng.choice([None, True, False]),
            state=State(rng.choice(["EME2000", "GCRF", "ITRF", "TEME"]), *vectors),
            covariance=rng.choice([None, *(Covariance("RTN", tuple(number() for _ in range(n))) for n in (6, 21))]),
            default_covariance=rng.random() < 0.3,
            **rng.choice([{}, {"radius_m": rng.randint(1, 80) / 4, "radius_key": "Operator Hard Body Radius"}]),
        )

    tca = TCA + timedelta(milliseconds=rng.randrange(10**11))
    first, second = rng.sample(range(1, 340000), 2)
    return Message(
        message_id=rng.choice([None, f"ID_{first}_{second}"]),
        originator="DEMO CENTRE",
        created=tca - timedelta(seconds=rng.randrange(10**6)),
        tca=tca,
        objects=(space_object(first), space_object(second)),
        miss_m=abs(number()),
        rtn_m=rng.choice([None, (number(), number(), number())]),
        pc_reported=rng.choice([None, 0.0, float(f"{10 ** rng.uniform(-30, 0):.4e}")]),
        hbr_m=rng.choice([None, 12.5]),
    )


def flat_record(message):
    """As Space-Track's cdm class has it."""
    record, prefix = {"CCSDS_CDM_VERS": "1.0"}, ""
    for key, value, unit in rows(message):
        if key == "OBJECT":
            prefix = f"SAT{value[-1]}_"
        if key == "COMMENT":
            key += "_" + value.partition(" =")[0].upper().replace(" ", "_")
        record[prefix + key] = value
        if unit:
            record[f"{prefix}{key}_UNIT"] = unit
    return record


def nested_record(message, spell=str):
    """As TraCSS's JSON has it: the structure of the XML. `spell` writes a key."""

    def content(element):
        if "units" in element.attrib:
            return {"units": element.get("units"), "Value": float(element.text)}
        members = {}
        for child in element:
            if child.tag in ("segment", "COMMENT"):
                members.setdefault(spell(child.tag), []).append(content(child))
            else:
                members[spell(child.tag)] = content(child)
        return members or element.text

    return content(ElementTree.fromstring(to_xml(message).encode()))


def camel_case(key):
    first, *others = key.split("_")
    return first.lower() + "".join(map(str.capitalize, others)) if key.isupper() else key


def as_csv(records, delimiter=",", decimal="."):
    def spell(value):
        return value.replace(".", decimal) if value and not value.strip("0123456789+-.eE") else value

    text = io.StringIO()
    writer = csv.DictWriter(text, list(records[0]), delimiter=delimiter, lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: spell(value) for key, value in record.items()} for record in records)
    return text.getvalue()


def as_flat_xml(records):
    def element(key, value):
        return f"<{key}>{(value or '').replace('&', '&amp;').replace('<', '&lt;')}</{key}>"

    items = ("<item>" + "".join(element(*pair) for pair in record.items()) + "</item>\n" for record in records)
    return f'<?xml version="1.0"?>\n<xml>\n{"".join(items)}</xml>\n'


def as_xlsx(records, above=()):
    """With real date and number cells."""
    import openpyxl

    def cell(key, value):
        if key in ("TCA", "CREATED", "CREATION_DATE") and isinstance(value, str) and value[4] == "-":
            return datetime.fromisoformat(value)
        return float(value) if isinstance(value, str) and not value.strip("0123456789+-.eE") else value

    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes on another sheet"])
    sheet = book.create_sheet("Week 11")
    for row in (*above, list(records[0]), *([cell(*pair) for pair in record.items()] for record in records)):
        sheet.append(row)
    book.save(data)
    return data.getvalue()


def as_zip(files, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return data.getvalue()


def as_tar(files):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(encoded(content))
            archive.addfile(entry, io.BytesIO(encoded(content)))
    return data.getvalue()


def mail(body="Please find the message attached.\n", files=None, **content):
    letter = EmailMessage()
    letter["From"], letter["To"], letter["Subject"] = "alerts@example.org", "ops@example.org", "Close approach"
    letter.set_content(body, **content)
    for name, data in (files or {}).items():
        letter.add_attachment(encoded(data), maintype="application", subtype="octet-stream", filename=name)
        letter.set_boundary("between-the-parts")
    return letter


def as_mail(**parts):
    return mail(**parts).as_bytes()


SYNTAXES = {
    "kvn": to_kvn,
    "xml": to_xml,
    "json": lambda message: json.dumps([flat_record(message)], indent=1),
    "tracss": lambda message: json.dumps({"tracssCdms": [flat_record(message)]}),
    "nested": lambda message: json.dumps({"tracssCdms": [nested_record(message)]}),
    "nested-camel": lambda message: json.dumps(nested_record(message, camel_case), indent=1, sort_keys=True),
    "eu-sst": lambda message: json.dumps({"data": [{"id": 7, "cdmAsXml": to_xml(message)}]}),
    "flat-xml": lambda message: as_flat_xml([flat_record(message)]),
    "csv": lambda message: as_csv([flat_record(message)]),
    "semicolons": lambda message: as_csv([flat_record(message)], ";", ","),
    "xlsx": lambda message: as_xlsx([flat_record(message)]),
}


def encoded(content):
    return content.encode() if isinstance(content, str) else content


def read(content):
    """The reading, once each message's own bytes are seen to read back as that message."""
    reading = read_bytes(encoded(content), "sample")
    for message in reading.messages:
        again = read_bytes(message.raw, "raw")
        assert (again.messages, again.rejections) == ((message,), ())
    return reading


def messages(content):
    reading = read(content)
    assert reading.rejections == ()
    return list(reading.messages)


def only(content):
    (message,) = messages(content)
    return message


def rejection(content, beside=0):
    """The one rejection, beside this many good messages."""
    reading = read(content)
    assert (len(reading.messages), len(reading.rejections)) == (beside, 1), reading.rejections
    assert reading.rejections[0].file == "sample"
    return reading.rejections[0]


def edited(text=KVN, **changes):
    """The KVN with the last line of each key given a new value, or left out for None."""
    lines = text.splitlines()
    for key, value in changes.items():
        index = max(index for index, line in enumerate(lines) if line.split()[0] == key)
        lines[index : index + 1] = [] if value is None else [f"{key} = {value}"]
    return "\n".join(lines) + "\n"


SPLINTERS = [*(bytes([each]) for each in b"\n\0\xff\"',;<>[]{}=&\\-e9 "), b"", b"\\ud800", b"<cdm>", b"NaN", b"\n> "]


def is_named(reading):
    causes = [rejection.cause for rejection in reading.rejections]
    return (reading.messages or causes) and all(
        cause.isprintable() and "reader failed" not in cause for cause in causes
    )


PROSE_WARNING = """Sent 11 MAR 2026 04:00 UTC. A close approach between DEMO-1 (SCC# 90001) and SCC# 91007.

Time of Closest Approach: 13 MAR 2026 21:29:55 UTC
Overall miss distance: 205 meters
Radial (dU) miss distance: -24 meters
In-Track (dV) miss distance: 120.5 meters
Cross-track (dW) miss distance: 165 meters

Primary Radial Error (U): 10 meters
Primary In-track Error (V): 1,100 meters
Primary Cross-track Error (W): 8 meters
Secondary Radial Error (U): 30 meters
Secondary In-track Error (V): 0.9 km
Secondary Cross-track Error (W): 25 meters
"""
