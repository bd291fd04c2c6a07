"""The key for the providers' page."""

import time

from ccconsole.providers.status import provider_statuses
from ccconsole.tui.actions import action
from ccconsole.tui.keys.keymap import ActionGroup
from ccconsole.tui.requests import TextDocument
from ccconsole.views.providers import providers_page


class ProviderKeys(ActionGroup):
    @action("F", "Feeds: the last success, the next try and any failure of each provider", opens_dialog=True)
    def providers(self) -> None:
        now_s = time.time()
        page = providers_page(provider_statuses(self.workspace, now_s), now_s)
        self.context.send(TextDocument("Providers", lambda _: page))
