"""Draws any Figure: `text` for a terminal, and `svg` for a page."""
