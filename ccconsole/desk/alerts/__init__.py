"""Alerts: what raises one, and how it gets from the outbox to people."""
