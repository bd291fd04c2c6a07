"""Pulling messages and orbit data from outside services, within their limits."""
