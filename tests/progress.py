"""Following and cancelling long work in tests."""

from contextlib import contextmanager

from ccconsole.cancellation import Cancelled, stage, watching


@contextmanager
def following_progress(cancel_at=None):
    """Yields the list of reports. The work is cancelled at report number `cancel_at`."""
    reports = []

    def watch(text):
        if text:
            reports.append(text)
        if len(reports) == cancel_at:
            raise Cancelled

    with watching(watch), stage():
        yield reports


def percents(reports):
    return [int(text.removesuffix("%")) for text in reports]
