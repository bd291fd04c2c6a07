"""The database's parts, opened together."""

from pathlib import Path

from ccconsole.store.database import Database
from ccconsole.store.events import Events
from ccconsole.store.files import Files
from ccconsole.store.messages import Messages
from ccconsole.store.orbits import Orbits
from ccconsole.store.outbox import Outbox


class Store(Database):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.messages = Messages(self)
        self.files = Files(self)
        self.events = Events(self)
        self.orbits = Orbits(self)
        self.outbox = Outbox(self)
