"""One module for each pane of an event, or view within a pane. Each turns a Case into something that Rich can print.

To add a pane, write its module here and list it in `registry.PANES`, which `ccconsole show` prints. Its keys in the
console go into `ccconsole.tui.panes`.
"""
