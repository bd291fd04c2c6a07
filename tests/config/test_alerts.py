import re

import pytest

from ccconsole.alerts.channels.mail import recipients
from ccconsole.config import settings as config
from ccconsole.errors import UsageError
from ccconsole.store.outbox import Alert
from tests.clock import START

MAIL = '[mail]\nserver = "smtp.example.org"\nfrom = "a@example.org"\n'
TO = 'to = "b@example.org"\n'


def load(tmp_path, text):
    (tmp_path / "ccconsole.toml").write_text(text)
    return config.load(tmp_path / "ccconsole.toml").alerts


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (MAIL, "line 1: mail: it names nobody"),
        ("[mail]\n" + TO, "server and from must be given"),
        (MAIL + 'to = "b@example.org\\nBcc: c@example.org"', "line 4: mail.to: .* is not a plain address"),
        (MAIL + TO + 'password = "hunter2"', "mail.password: a password does not belong in this file"),
        (MAIL + TO + 'user = "ops"\nsecurity = "none"', "never sent in the clear"),
        (MAIL + TO + 'password_file = "secret"', "a password needs its user"),
        (MAIL + '[mail.satellites]\nDEMO-1 = "b@example.org"', "line 5: .* no catalogue number"),
        (MAIL + TO + "port = 70000", "from 1 to 65535"),
        (MAIL.replace('.org"\nfrom', '.org:25"\nfrom') + TO, "the port has a key of its own"),
        (MAIL + TO + 'sever = "x"', "nearest known key is server"),
        ('[webhook]\nurl = "ftp://example.org/hunter2"', "starts with https://"),
        ('[webhook]\nurl = "https://ops:hunter2@example.org"', "no user name"),
        ('[webhooks.a]\nurl = "https://example.org"\nrouting_key = "hunter2"', "line 3: .* does not belong"),
        ('[webhooks.a]\nurl = "http://example.org/hunter2"\nformat = "pagerduty"', "never sent in the clear"),
        ('[webhooks."../a"]\nurl = "https://example.org"', "expected a short name"),
        ('[webhooks]\nurl = "https://example.org/hunter2"', "expected a table"),
        ('[webhook]\nurl = "https://example.org"\nformat = "slak"', "not one of json, text, slack"),
        ('[ping]\nurl = "https://example.org/hunter2"\nevery = "1s"', '"15s" or more'),
        ("[alerts]\nquiet_after = 12", "a duration with its unit"),
    ],
)
def test_a_wrong_setting_is_named_and_no_secret_is_shown(tmp_path, text, error):
    with pytest.raises(UsageError, match=error) as raised:
        load(tmp_path, text)
    assert "hunter2" not in str(raised.value)


def test_with_no_general_list_a_rejection_goes_to_every_satellites_list(tmp_path):
    mail = load(tmp_path, MAIL + '[mail.satellites]\n1 = "b@example.org; c@example.org"\n2 = ["c@example.org"]').mail
    assert recipients(mail, Alert(START, ("rejected",), "", "")) == ["b@example.org", "c@example.org"]
    assert recipients(mail, Alert(START, ("level",), "", "", objects=("2", "7"))) == ["c@example.org"]


def test_the_templates_examples_work_and_its_values_are_the_defaults(tmp_path):
    config.write_template(tmp_path / "template")
    settings = load(tmp_path, re.sub(r"(?m)^# ", "", (tmp_path / "template").read_text()))
    assert (settings.mail.port, settings.mail.satellites) == (587, {"90001": ("demo-1@example.org",)})
    assert settings == type(settings)(mail=settings.mail, webhooks=settings.webhooks, ping=settings.ping)
