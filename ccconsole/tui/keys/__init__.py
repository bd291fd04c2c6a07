"""The keys that work in every pane, with a module for each feature. A pane's own keys are in panes/.

To add a key, give a method of an `ActionGroup` here `@action`. A new group is also added to `key_groups`. These keys
run on the pane thread. Only those of `navigation` run on the screen thread.
"""

from ccconsole.tui.keys.keymap import ActionGroup


def key_groups() -> list[type[ActionGroup]]:
    """In the order of the help. They are imported after the first screen, and import numpy only inside an action."""
    from ccconsole.tui.keys import (
        alerts,
        decide,
        fleet,
        handover,
        help,
        ingest,
        monte_carlo,
        passes,
        providers,
        replay,
        report,
        schedule,
        screening,
        stats,
        verify,
        whatif,
    )

    return [
        decide.DecideKeys,
        fleet.FleetKeys,
        schedule.ScheduleKeys,
        whatif.WhatIfKeys,
        monte_carlo.MonteCarloKeys,
        verify.VerifyKeys,
        passes.PassesKeys,
        screening.ScreeningKeys,
        report.ReportKeys,
        handover.HandoverKeys,
        stats.StatsKeys,
        replay.ReplayKeys,
        ingest.IngestKeys,
        alerts.AlertKeys,
        providers.ProviderKeys,
        help.HelpKeys,
    ]
