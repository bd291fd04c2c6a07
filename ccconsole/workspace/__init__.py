"""An open workspace, and what an operator does with it. It has no user interface."""
