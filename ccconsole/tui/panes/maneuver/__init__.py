"""The Maneuver pane, with a module for each of its views. `pane` lists them, and `state` is what they share."""
