"""A terminal console for satellite conjunctions.

The names in `__all__` are the whole Python API. Everything else in this package is private and free to change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ccconsole.api import (
        ApproachRecord,
        AssessmentRecord,
        BurnRecord,
        DetailedEventRecord,
        EventRecord,
        Message,
        PcRecord,
        PlanningError,
        Rejected,
        StoreError,
        UsageError,
        assess,
        list_events,
        pc,
        plan,
        read,
        read_event,
        screen,
    )

__version__ = "0.1.0"
__all__ = [
    "ApproachRecord",
    "AssessmentRecord",
    "BurnRecord",
    "DetailedEventRecord",
    "EventRecord",
    "Message",
    "PcRecord",
    "PlanningError",
    "Rejected",
    "StoreError",
    "UsageError",
    "assess",
    "list_events",
    "pc",
    "plan",
    "read",
    "read_event",
    "screen",
]


def __getattr__(name: str) -> object:
    """The API loads on first use, so that the console starts without numpy."""
    if name in __all__:
        return getattr(import_module("ccconsole.api"), name)
    raise AttributeError(f"module 'ccconsole' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
