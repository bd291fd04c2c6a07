"""The database's parts, opened together."""

from pathlib import Path

from ccconsole.store.database import Database
from ccconsole.store.events import EventStore
from ccconsole.store.files import FileStore
from ccconsole.store.journal import JournalStore
from ccconsole.store.messages import MessageStore
from ccconsole.store.orbits import OrbitStore
from ccconsole.store.outbox import Outbox
from ccconsole.store.tables import TableStore


class Store(Database):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.messages = MessageStore(self)
        self.files = FileStore(self)
        self.events = EventStore(self)
        self.journal = JournalStore(self)
        self.orbits = OrbitStore(self)
        self.tables = TableStore(self)
        self.outbox = Outbox(self)
