"""What the operator reads: the table, the panes, JSON and CSV. The console and the commands share them."""
