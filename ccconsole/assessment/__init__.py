"""The assessment of a message: its hard-body radius, Pc, flags and level."""
