"""Own satellites against a catalogue of element sets, and passes over the ground."""
