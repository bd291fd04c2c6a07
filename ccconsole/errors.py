"""The errors that an operator can put right, and how any error is worded."""


class UsageError(ValueError):
    """Wrong input or configuration. The text names the place, the cause and the way out."""


class PlanningError(ValueError):
    """A burn that cannot be assessed, and why."""


class StoreError(Exception):
    """The database cannot be used just now, and why."""


EXPECTED = (UsageError, PlanningError, StoreError)


def explain(error: BaseException) -> str:
    """One line for the operator, in place of a traceback."""
    if isinstance(error, EXPECTED):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return f"internal error, please report it: {type(error).__name__}: {error}"
