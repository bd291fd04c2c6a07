"""A terminal console for satellite conjunctions."""

__version__ = "0.1.0"
