"""The ways in which an alert is delivered."""
