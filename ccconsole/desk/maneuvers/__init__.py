"""Burns in a workspace: what they are judged on, their review, verification, formations and passes."""
