"""Numbers to figures, and figures to characters."""
