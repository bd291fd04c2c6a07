"""The tabs and the page of the pane in view."""
