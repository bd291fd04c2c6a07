"""The background loop of `watch` and the console."""
