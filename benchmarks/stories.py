"""Random stories of two satellites, each checked after every step against the orbits that they really fly.

python -m benchmarks.stories [--first 0] [--count 2000] [--thoroughness 0.15] [--keep DIR]

A story that fails is printed as the commands that led there.
"""

import argparse
import gc
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from tests.clock import running_from_start
from tests.stories.invariants import THOROUGHNESS, play


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument(
        "--thoroughness", type=float, default=THOROUGHNESS, help="the share of steps with a search and a rebuild"
    )
    parser.add_argument("--keep", type=Path, help="a new folder for the stories' workspaces")
    args = parser.parse_args(arguments)
    gc.set_threshold(100_000, 10, 100)  # as the program sets it
    counts = Counter()
    failed = []
    for played, seed in enumerate(range(args.first, args.first + args.count), 1):
        with tempfile.TemporaryDirectory() as scratch, running_from_start():
            try:
                counts += play(Path(args.keep or scratch, str(seed)), seed, args.thoroughness)
            except Exception as error:
                failed.append(seed)
                print(f"FAILED {seed}: {error!r}", *error.__notes__, sep="\n", end="\n\n", flush=True)
        if played % 25 == 0 or played == args.count:
            print(f"{played} stories, {len(failed)} failed, {time.process_time():.0f} s of processor time", flush=True)
    print(*(f"{count:8}  {name}" for name, count in sorted(counts.items())), sep="\n")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
