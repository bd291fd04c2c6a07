"""Messages to assessments to events: radius, quality flags, level, history."""
