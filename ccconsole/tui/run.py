"""Running the console in a terminal, so that every way out restores it."""

import asyncio
import signal
import sys

from ccconsole.desk.desk import Desk
from ccconsole.reports.theme import Palette
from ccconsole.tui.app import Console


def run_console(desk: Desk, palette: Palette) -> int:
    """SIGHUP is left alone: a dropped connection ends the process, and the system frees its lock."""
    sys.setswitchinterval(0.001)  # the keys get their turn while other threads compute
    if not sys.stderr.isatty():
        sys.__stderr__ = sys.__stdout__  # type: ignore[misc]  # Textual draws on that stream
    console = Console(desk, palette)

    async def run() -> None:
        for number in (signal.SIGTERM, signal.SIGINT):
            asyncio.get_running_loop().add_signal_handler(number, console.exit)
        await console.run_async()

    asyncio.run(run())
    if console.failure:
        raise console.failure
    return 0
