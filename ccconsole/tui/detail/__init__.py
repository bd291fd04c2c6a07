"""The area below the table: the tabs, and the page that shows a pane. The panes themselves are in panes/."""
