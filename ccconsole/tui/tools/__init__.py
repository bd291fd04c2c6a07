"""The actions that work wherever the cursor is. They run on the worker's thread, as panes do."""

from ccconsole.tui.tools.tool import Tool


def kinds() -> list[type[Tool]]:
    """In the order of the help. These modules import numpy only inside their actions, if at all."""
    from ccconsole.tui.tools import (
        alerts,
        decisions,
        flying,
        guide,
        inbox,
        replay,
        reporting,
        sampling,
        screening,
        terms,
    )

    return [
        decisions.Decisions,
        terms.TermsTool,
        sampling.Sampling,
        flying.Flying,
        screening.ScreeningTool,
        reporting.Reporting,
        replay.Replay,
        inbox.InboxTool,
        alerts.Alerts,
        guide.Guide,
    ]
