"""One module for each pane of an event. Each turns a Case into something that Rich can print."""
