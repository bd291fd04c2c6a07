"""The ping, by whose absence an outside monitor can tell that `watch` has died."""

from contextlib import closing

from ccconsole.config.alerts import PingSettings
from ccconsole.providers.http import HttpClient
from ccconsole.providers.network import NetworkError

TIMEOUT_S = 10.0


def send_ping(settings: PingSettings, is_well: bool) -> str | None:
    """Returns why it failed. When something is wrong, only `fail_url` is asked, if there is one."""
    url = settings.url if is_well else settings.fail_url
    if url is None:
        return None
    try:
        with closing(HttpClient(settings.ca_file, TIMEOUT_S)) as client:
            reply = client.request(url, needs_body=False)
    except NetworkError as error:
        return str(error)
    return None if reply.is_success else f"{reply.host} answered {reply.status}"
