"""Prints constraints.txt with each library of the program at its lower bound in pyproject.toml."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]


def main() -> None:
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    versions = dict(line.split("==") for line in lines if not line.startswith("#"))
    for requirement in tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]:
        if bound := re.match(r"([\w-]+).*>=([\d.]+)", requirement):
            versions[bound[1]] = bound[2]
    for name, version in versions.items():
        print(f"{name}=={version}")


if __name__ == "__main__":
    main()
