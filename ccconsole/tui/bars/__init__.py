"""The lines above and below everything: the header and the footer."""
