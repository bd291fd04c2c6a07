"""One tokeniser each for KVN, XML, JSON and CSV. They give keys and values, and know no format's meaning."""
