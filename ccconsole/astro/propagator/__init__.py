"""Numerical propagation with the full force model."""
