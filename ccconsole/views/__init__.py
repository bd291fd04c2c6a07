"""Results as text, which the console, the commands and the reports share. Nothing here reads keys or writes files.

`panes` has the panes of one event, and `plots` the figures. The modules here show what is not one event (the event
table, the handover, the statistics), or serve all the others (formatting, layout, theme).
"""
