"""Panes, tables and plots as text. The console and the commands share them."""
