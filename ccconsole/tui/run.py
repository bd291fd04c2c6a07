"""Running the console in a terminal, so that every way out restores it."""

import asyncio
import re
import signal
import sys
from collections.abc import Iterable

from textual._xterm_parser import XTermParser
from textual.drivers import linux_driver
from textual.message import Message

from ccconsole.tui.app import Console
from ccconsole.views.theme import Palette
from ccconsole.workspace.workspace import Workspace


class _Keys(XTermParser):
    """A slow link delivers Esc and the next key together. Textual takes that for Alt, and may drop the Esc.

    Esc, Enter would then confirm what was meant to be cancelled. The console has no Alt key, so Esc is spelled out.
    """

    def feed(self, data: str) -> Iterable[Message]:
        return super().feed(re.sub(r"\x1b(?=[^\[O])", "\x1b[27u", data))


def run_console(workspace: Workspace, palette: Palette) -> int:
    """SIGHUP is left alone: a dropped connection ends the process, and the system frees its lock."""
    sys.setswitchinterval(0.001)  # the keys get their turn while other threads compute
    if not sys.stderr.isatty():
        sys.__stderr__ = sys.__stdout__  # type: ignore[misc]  # Textual draws on that stream
    vars(linux_driver)["XTermParser"] = _Keys
    console = Console(workspace, palette)

    async def run() -> None:
        for number in (signal.SIGTERM, signal.SIGINT):
            asyncio.get_running_loop().add_signal_handler(number, console.exit)
        await console.run_async()

    asyncio.run(run())
    if console.failure:
        raise console.failure
    return 0
