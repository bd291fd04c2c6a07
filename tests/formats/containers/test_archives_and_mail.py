import gzip
import html
import zipfile

import pytest

from ccconsole.formats.cdm.write import to_xml
from ccconsole.formats.read import message_text
from tests.formats.samples import (
    KVN,
    MESSAGE,
    SUMMARY_ROW,
    as_mail,
    as_tar,
    as_zip,
    edited,
    mail,
    messages,
    only,
    read,
    rejection,
)

LOGO = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256))
LETTER = f"Dear operator,\n\n{KVN}\nRegards\n-- \nThe duty officer\n"
PAGE = "<html><style>p {}</style><body><p>Hello</p>" + html.escape(KVN).replace("\n", "<br>\n") + "</body></html>"


def quoted(text):
    return "On Thursday you wrote:\n" + "".join(f"> > {line}\n" for line in text.splitlines())


def both_renderings():
    letter = mail(LETTER)
    letter.add_alternative(PAGE, subtype="html")
    return letter.as_bytes()


def forwarded():
    letter = mail("See below.\n")
    letter.add_attachment(mail(files={"a.cdm": KVN}))
    return letter.as_bytes()


MAILS = {
    "attached": as_mail(files={"logo.png": LOGO, "a.txt": KVN, "card.vcf": "BEGIN:VCARD\n"}),
    "described": as_mail(body="TCA = tomorrow\nMISS_DISTANCE = 88 m\n", files={"a.cdm": KVN}),
    "zipped": as_mail(files={"a.zip": as_zip({"a.cdm": KVN}), "logos.zip": as_zip({"logo.png": LOGO})}),
    "8bit": as_mail(body=LETTER, cte="8bit"),
    "quoted-printable": as_mail(body=LETTER, cte="quoted-printable", charset="iso-8859-1"),
    "base64": as_mail(body=LETTER, cte="base64", charset="cp850"),
    "crlf": as_mail(body=LETTER, cte="quoted-printable").replace(b"\n", b"\r\n"),
    "flowed": as_mail(body=KVN.replace("FRAGMENT, ", "FRAGMENT, \n"), params={"format": "flowed"}),
    "html": as_mail(body=PAGE, subtype="html"),
    "html-pre": as_mail(body=f"<pre>{html.escape(to_xml(MESSAGE))}</pre>", subtype="html"),
    "alternative": both_renderings(),
    "forwarded": forwarded(),
    "eml-attached": as_mail(files={"old.eml": as_mail(files={"a.cdm": KVN})}),
    "reply": as_mail(body=quoted(KVN)),
    "reply-xml": as_mail(body=quoted(to_xml(MESSAGE)) + "Thanks\n"),
    "maildir": b"Return-Path: <a@example.org>\nReceived: by mx;\n\tThu\n" + as_mail(files={"a.cdm": KVN}),
}


@pytest.mark.parametrize("name", MAILS)
def test_a_mail_gives_its_message_and_keeps_none_of_its_headers(name):
    message = only(MAILS[name])
    assert message == MESSAGE
    assert "example.org" not in message_text(message)


def test_a_table_in_an_html_mail_is_read():
    rows = ("".join(f"<td><p>{cell or ''}</p></td>\n" for cell in row) for row in (SUMMARY_ROW, SUMMARY_ROW.values()))
    page = "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"
    assert only(as_mail(body=page, subtype="html")).miss_m == 1275


def test_an_mbox_gives_each_mails_message_and_names_a_mail_with_none():
    letters = (MAILS["attached"], as_mail(body="From here on, no news.\n"), MAILS["8bit"])
    mbox = b"".join(b"From ops Thu Mar 12 14:02:11 2026\n" + letter + b"\n" for letter in letters)
    assert rejection(mbox, beside=2).cause.startswith(
        'mail 2: the mail "Close approach" contains no conjunction message'
    )


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("b.dat", edited(TCA=None), 'attachment "b.dat" line 1: TCA is missing'),
        ("b.txt", KVN[-200:], "contains no whole message"),
        ("b.cdm", "Access denied", "failed download"),
    ],
)
def test_an_attachment_that_looks_like_a_damaged_cdm_is_rejected(name, content, cause):
    assert cause in rejection(as_mail(files={"a.cdm": KVN, name: content}), beside=1).cause


def test_a_mail_cut_between_its_attachments_says_so():
    data = as_mail(files={"a.cdm": KVN, "b.cdm": KVN})
    assert "cut short" in rejection(data[: data.rindex(b"--between-the-parts\n")], beside=1).cause


@pytest.mark.parametrize("pack", [as_zip, as_tar])
def test_an_archives_clutter_is_passed_over(pack):
    clutter = dict.fromkeys(["__MACOSX/a.cdm", "cdm/._a.cdm", ".git/config", "cdm/ReadMe.md"], "clutter")
    assert messages(pack({"./cdm/a.cdm": KVN, "../b.cdm": KVN, "é" * 90: KVN, **clutter})) == [MESSAGE] * 3
    assert rejection(pack(clutter)).cause == "the archive contains no conjunction message"


def test_a_rejection_names_the_member_and_its_line():
    found = rejection(as_zip({"a.cdm": KVN, "in.tar": as_tar({"b.cdm": edited(TCA="soon")})}), beside=1)
    assert found.line is None
    assert found.cause.startswith('member "in.tar": member "b.cdm" line 5: TCA is "soon"')


@pytest.mark.parametrize(
    "pack", [lambda files: as_zip(files, zipfile.ZIP_STORED), lambda files: gzip.compress(as_tar(files), 0)]
)
def test_a_changed_digit_fails_the_checksum(pack):
    assert "damaged" in rejection(pack({"a.cdm": KVN}).replace(b"7000.1505", b"7000.1506")).cause


def test_a_tar_cut_between_its_members_keeps_the_first_and_says_so():
    data = as_tar({"a.cdm": KVN, "b.cdm": KVN})
    assert "cut short" in rejection(data[: data.index(b"b.cdm")], beside=1).cause


def test_a_compressed_file_cut_short_gives_no_message():
    reading = read(gzip.compress(KVN.encode())[:-20])
    assert (reading.messages, "cut short" in reading.rejections[0].cause) == ((), True)
