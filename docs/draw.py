"""Redraw what the manual takes from the console itself: its pictures, and the page of keys. Run by `make pictures`."""

import os
import shutil
import tempfile
import time
from datetime import UTC, datetime
from pathlib import Path

from ccconsole.demo.workspace import demo_workspace
from ccconsole.workspace.paths import WorkspacePaths
from docs import keys
from docs.screenshot import svg
from tests.tui.conftest import Operator

DOCS = Path(__file__).parent
NOW = datetime(2026, 3, 12, 14, tzinfo=UTC)
STORY = "ROCKET BODY 7"  # the event of first-shift.md
SHIFT = {"console": "", "b-plane": "2Z", "maneuver": "Zm"}  # each picture, and the keys that lead on to it


def copy_of_demo(folder: Path) -> WorkspacePaths:
    """The demo as it stands once its catalogue has come, with no further arrivals."""
    with demo_workspace(NOW, seed=0) as demo:
        while not (demo.inbox / "catalogue.tle").exists():
            time.sleep(0.1)
        time.sleep(0.2)
        return WorkspacePaths(shutil.copytree(demo.root, folder))


def draw_pictures() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(HOME=str(Path(home).resolve()), CCCONSOLE_USER="operator")  # the header then reads ~/ops
        operator = Operator(copy_of_demo(Path.home() / "ops"), now=NOW)
        try:
            while STORY not in operator.cursor:
                operator.press("down")
            for name, typed in SHIFT.items():
                for key in typed:
                    operator.press(key)
                strips = operator.run(_strips(operator))
                (DOCS / "pictures" / f"{name}.svg").write_text(svg(strips), encoding="utf-8")
        finally:
            operator.close()


async def _strips(operator: Operator) -> list:
    return operator.app.screen._compositor.render_strips()


if __name__ == "__main__":
    (DOCS / "keys.md").write_text(keys.page(), encoding="utf-8")
    draw_pictures()
