"""What every tool is."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ccconsole.tui.bench import Bench


class Tool:
    def __init__(self, bench: "Bench") -> None:
        self.bench = bench
        self.study = bench.study
        self.workspace = bench.study.workspace

    def has_event(self) -> bool:
        return self.study.event_id is not None
