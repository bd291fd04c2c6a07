"""What can go wrong that the operator can put right."""

from collections.abc import Sequence

from ccconsole.formats.records import Rejection
from ccconsole.planning.settings import PlanningError
from ccconsole.store.database import StoreError


class UsageError(ValueError):
    """Wrong input or configuration. The text names the place, the cause and the way out."""


class Rejected(ValueError):
    """A file that had to be read, and could not be."""

    def __init__(self, rejections: Sequence[Rejection]) -> None:
        super().__init__("\n".join(map(str, rejections)))
        self.rejections = rejections


EXPECTED = (UsageError, PlanningError, StoreError)


def explain(error: BaseException) -> str:
    """One line for the operator, in place of a traceback."""
    if isinstance(error, EXPECTED):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return f"internal error, please report it: {type(error).__name__}: {error}"
