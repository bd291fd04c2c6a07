"""The program."""

import gc
import os


def run() -> int:
    gc.set_threshold(100_000, 10, 100)  # at the default, collecting takes a fifth of start-up and of a bulk read
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are small, and its idle threads spin
    from ccconsole.background import log_uncaught_errors
    from ccconsole.cli.main import main

    log_uncaught_errors()
    status = main()
    gc.freeze()  # or the exit would search all the modules for garbage, several times
    return status


if __name__ == "__main__":
    raise SystemExit(run())
