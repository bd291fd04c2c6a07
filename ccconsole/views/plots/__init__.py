"""One module for each subject. Each turns results into a `figure.Figure`, which is axes and series as data.

To add a plot, write a function that returns a Figure. `render` draws it for the terminal or as SVG.
"""
