"""Numerical propagation with all forces."""
