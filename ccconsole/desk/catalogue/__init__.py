"""Element sets and ephemerides in a workspace: screening, and the operator's own orbit as a source."""
