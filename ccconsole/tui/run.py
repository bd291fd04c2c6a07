"""Runs the console in a terminal, and restores the terminal on every exit."""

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


class _EscapeParser(XTermParser):
    """Keeps an Esc that arrives together with the next key, as it does over a slow link.

    Textual reads such a pair as Alt and may drop the Esc, so Esc, Enter would confirm a dialog. The console uses no Alt
    key, so the Esc is replaced by its unambiguous sequence in the kitty keyboard protocol.
    """

    def feed(self, data: str) -> Iterable[Message]:
        return super().feed(re.sub(r"\x1b(?=[^\[O])", "\x1b[27u", data))


def run_console(workspace: Workspace, palette: Palette) -> int:
    """SIGHUP is left alone: a dropped connection ends the process, and the system frees its lock."""
    sys.setswitchinterval(0.001)  # the keys get their turn while other threads compute
    if not sys.stderr.isatty():
        sys.__stderr__ = sys.__stdout__  # type: ignore[misc]  # Textual draws on that stream
    vars(linux_driver)["XTermParser"] = _EscapeParser
    console = Console(workspace, palette)

    async def run() -> None:
        for number in (signal.SIGTERM, signal.SIGINT):
            asyncio.get_running_loop().add_signal_handler(number, console.exit)
        await console.run_async()

    asyncio.run(run())
    if console.failure:
        raise console.failure
    return 0
