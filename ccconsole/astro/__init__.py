"""Frames, two-body motion, ephemerides and the propagator. SI units, on arrays, with no I/O."""
