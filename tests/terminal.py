"""A program in a pseudo-terminal, with an emulator to read its screen."""

import fcntl
import os
import select
import struct
import subprocess
import sys
import termios
import time
from pathlib import Path

import pyte

_ROOT = Path(__file__).parents[1]
_OWN_TERMINAL = (
    "import fcntl, runpy, termios; fcntl.ioctl(0, termios.TIOCSCTTY); runpy.run_module('ccconsole', None, '__main__')"
)
PATIENCE_S = 60  # only so that a failure ends


class Terminal:
    def __init__(self, *words, size=(120, 36), program=None, python=None, **variables):
        """Runs `ccconsole WORDS`, or another program that takes the terminal for its own.

        With `python`, it is the ccconsole that is installed for that interpreter.
        """
        self.master, self.slave = os.openpty()
        self.emulator = pyte.Screen(*size)
        self._stream = pyte.ByteStream(self.emulator)
        self.resize(*size)
        self.modes = termios.tcgetattr(self.slave)
        self.output = b""
        kept = {name: os.environ[name] for name in ("PATH", "HOME", "TMPDIR") if name in os.environ}
        usual = {"TERM": "xterm-256color", "LANG": "C.UTF-8", "CCCONSOLE_DEBUG": "1"}
        if python is None:
            usual["PYTHONPATH"] = str(_ROOT)
        self.process = subprocess.Popen(
            program or [python or sys.executable, "-P", "-c", _OWN_TERMINAL, *map(str, words)],
            stdin=self.slave,
            stdout=self.slave,
            stderr=self.slave,
            env=kept | usual | variables,
            start_new_session=True,
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.hang_up()

    def hang_up(self):
        for name in ("master", "slave"):
            if (descriptor := self.__dict__.pop(name, None)) is not None:
                os.close(descriptor)

    def resize(self, width, height):
        self.emulator.resize(height, width)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("4H", height, width, 0, 0))

    def send(self, keys):
        os.write(self.master, keys.encode())
        return self

    def take(self, wait_s):
        """What has arrived, without showing it yet."""
        return os.read(self.master, 1 << 20) if select.select([self.master], [], [], wait_s)[0] else b""

    def show(self, chunk):
        self.output += chunk
        self._stream.feed(chunk)

    @property
    def lines(self):
        rows, width = self.emulator.buffer, self.emulator.columns
        return ["".join(rows[y][x].data for x in range(width)) for y in range(self.emulator.lines)]

    @property
    def words(self):
        return " ".join(" ".join(self.lines).split())

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE_S
        while not condition():
            assert time.monotonic() < deadline, "still waiting, with this on the screen:\n" + "\n".join(self.lines)
            self.show(self.take(0.05))
        while chunk := self.take(0):
            self.show(chunk)
        return self

    def sees(self, text):
        return self.until(lambda: text in self.words)

    def ends(self):
        self.until(lambda: self.process.poll() is not None)
        return self.process.returncode

    @property
    def is_restored(self):
        """Its modes are as they were, and these are off again: other screen, mouse, paste, hidden cursor."""
        last = self.output.rfind
        switched_off = all(last(b"\x1b[?%dl" % mode) > last(b"\x1b[?%dh" % mode) >= 0 for mode in (1049, 1000, 2004))
        cursor_shown = last(b"\x1b[?25h") > last(b"\x1b[?25l")
        return termios.tcgetattr(self.slave) == self.modes and switched_off and cursor_shown
