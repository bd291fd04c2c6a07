"""What a start may load, and what an exit must leave. Each test runs a fresh interpreter."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from ccconsole.formats.values import iso
from tests.samples import START, deliver, message, open_workspace

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
# These are slow to import. Import each inside the function that needs it.
HEAVY = (
    *("numpy", "scipy", "erfa", "sgp4", "pymsis", "openpyxl", "xlsxwriter", "watchdog"),
    *("smtplib", "http.client", "email.message", "ccconsole.formats.read", "ccconsole.service.loop"),
)

# The console loads the rest in the background, which it starts once the first screen is painted.
FIRST_SCREEN = """
import json, sys
from ccconsole.cli.commands import console as command
from ccconsole.cli.main import parse
from ccconsole.tui import background, run
from ccconsole.views import theme

def stop(_):
    lines = [console.areas.table.render_line(y).text for y in range(console.areas.table.size.height)]
    console.exit([lines, list(sys.modules)])

background.Background.start = stop
args = parse(sys.argv[1:])
paths = command.options.paths(args)
console = run.Console(command.Workspace(paths, command.clock(args.now)), theme.load(theme.TERMINAL, paths.themes))
print(json.dumps(console.run(headless=True, size=(120, 36))))
"""

COMMAND = """
import json, sys
from ccconsole.__main__ import run
run()
print(json.dumps(list(sys.modules)))
"""


@pytest.fixture
def root(tmp_path):
    deliver(open_workspace(tmp_path), message("red")).store.close()
    return tmp_path


def output_of(code, root, *words):
    command = [sys.executable, "-c", code, *words, "--workspace", root, "--now", iso(START)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout


def test_the_first_screen_imports_nothing_heavy(root):
    lines, modules = json.loads(output_of(FIRST_SCREEN, root))
    assert "RED" in "".join(lines)
    assert [name for name in HEAVY if name in modules] == []


def test_listing_the_events_imports_nothing_heavy(root):
    *lines, modules = output_of(COMMAND, root, "events").splitlines()
    assert "RED" in "".join(lines)
    assert [name for name in (*HEAVY, "textual") if name in json.loads(modules)] == []


def test_after_a_command_the_database_file_alone_has_everything(root):
    """SQLite removes its log when the last connection closes. Users copy the one file."""
    output_of(COMMAND, root, "rebuild")
    assert [path.name for path in root.glob("ccconsole.db*")] == ["ccconsole.db"]
