"""The [submission] table: who sends the files of `burn export --for`."""

from dataclasses import dataclass

from ccconsole.config.keys import key
from ccconsole.config.toml import text


@dataclass(frozen=True, slots=True)
class SubmissionSettings:
    organization: str | None = key(
        text, help="Your account's name at Space-Track, and at TraCSS unless that differs.", example='"EXAMPLE SPACE"'
    )
    tracss_organization: str | None = key(text, example='"Example Space Ltd"')
    phone: str | None = key(text, help="TraCSS also demands these.", example='"+1 555 0100"')
    email: str | None = key(text, example='"ops@example.org"')
    address: str | None = key(text, example='"1 Orbit Road, Example City"')
    country: str | None = key(text, example='"CA"')
    owner: str | None = key(text, help="The satellites' owner, if that is not you.", example='"Example Holdings"')
