"""The use cases, with no user interface: workspace, configuration, inbox, decisions."""
