"""Every provider. To add one, write a subclass of `Provider` and its settings, and list it here."""

from ccconsole.config.providers import ProviderSettings
from ccconsole.providers.base import Provider
from ccconsole.providers.celestrak import Celestrak
from ccconsole.providers.imap import ImapMailbox
from ccconsole.providers.spacetrack import SpaceTrack
from ccconsole.providers.tracss import Tracss


def configured(settings: ProviderSettings) -> list[Provider]:
    providers = (
        settings.spacetrack and SpaceTrack(settings.spacetrack),
        settings.tracss and Tracss(settings.tracss),
        settings.imap and ImapMailbox(settings.imap),
        settings.celestrak and Celestrak(settings.celestrak),
    )
    return [provider for provider in providers if provider]
