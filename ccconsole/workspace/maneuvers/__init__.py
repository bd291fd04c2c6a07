"""Burns in a workspace: selection, verification, formations and passes."""
