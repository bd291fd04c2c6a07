"""Alerts: how they are detected, queued in the outbox and delivered."""
