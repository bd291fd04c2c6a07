"""SQLite: the bytes of each message, the journal, and caches of all that follows from them."""
