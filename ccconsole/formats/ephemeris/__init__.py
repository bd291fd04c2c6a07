"""An operator's own orbits: the CCSDS OEM, OPM and OCM, the US Space Force's four layouts, and STK's .e files."""
