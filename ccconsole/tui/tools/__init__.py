"""The actions that work wherever the cursor is. They run on the worker's thread, as panes do."""

from ccconsole.tui.tools.tool import Tool


def kinds() -> list[type[Tool]]:
    """In the order of the help. These modules import numpy only inside their actions, if at all."""
    from ccconsole.tui.tools import decisions, guide, inbox, sampling, terms

    return [decisions.Decisions, terms.Terms, sampling.Sampling, inbox.Inbox, guide.Guide]
