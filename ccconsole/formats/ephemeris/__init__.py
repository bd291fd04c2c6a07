"""An operator's own orbits: CCSDS OEM and OPM, and the modified ITC format."""
