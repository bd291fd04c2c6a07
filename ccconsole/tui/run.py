"""Runs the console in a terminal, and restores the terminal on every exit."""

import asyncio
import signal
import sys

from textual.drivers import linux_driver

from ccconsole.tui.app import Console
from ccconsole.tui.escape_key import EscapeParser
from ccconsole.views.theme import Palette
from ccconsole.workspace.workspace import Workspace


def run_console(workspace: Workspace, palette: Palette) -> int:
    """SIGHUP is left alone: a dropped connection ends the process, and the system frees its lock."""
    sys.setswitchinterval(0.001)  # the keys get their turn while other threads compute
    if not sys.stderr.isatty():
        sys.__stderr__ = sys.__stdout__  # type: ignore[misc]  # Textual draws on that stream
    vars(linux_driver)["XTermParser"] = EscapeParser
    console = Console(workspace, palette)

    async def run() -> None:
        for number in (signal.SIGTERM, signal.SIGINT):
            asyncio.get_running_loop().add_signal_handler(number, console.exit)
        await console.run_async()

    asyncio.run(run())
    if console.failure:
        raise console.failure
    return 0
