"""The program."""

import gc


def run() -> int:
    gc.set_threshold(100_000, 10, 100)  # at the default, collecting takes a fifth of start-up and of a bulk read
    from ccconsole.background import log_uncaught_errors
    from ccconsole.cli.main import main

    log_uncaught_errors()
    return main()


if __name__ == "__main__":
    raise SystemExit(run())
