"""Burns, and what they do to an event's risk."""
