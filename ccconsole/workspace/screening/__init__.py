"""Screening a workspace's catalogue, and the operator's own ephemeris as a source."""
