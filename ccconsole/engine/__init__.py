"""Pure numerics on arrays: frames, orbits, encounter geometry, probability. SI units; no I/O."""
