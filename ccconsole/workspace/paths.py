"""Where a workspace is, and the paths of its files."""

import os
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_data_path

from ccconsole.errors import UsageError


@dataclass(frozen=True)
class WorkspacePaths:
    root: Path
    named: bool = True  # the user gave its path, so it is an error if it is not there

    @classmethod
    def locate(cls, given: str | os.PathLike[str] | None = None) -> "WorkspacePaths":
        """As given, else CCCONSOLE_WORKSPACE, else the current folder if it looks like one, else the user's own."""
        if given := given or os.environ.get("CCCONSOLE_WORKSPACE"):
            root = Path(given).expanduser().resolve()
            if root.exists() and not root.is_dir():
                raise UsageError(f"the workspace {root} is a file; expected a folder")
            return cls(root)
        here = cls(Path.cwd())
        return here if here.inbox.is_dir() or here.config.exists() else cls(user_data_path("ccconsole"), named=False)

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def config(self) -> Path:
        return self.root / "ccconsole.toml"

    @property
    def database(self) -> Path:
        return self.root / "ccconsole.db"

    @property
    def lock(self) -> Path:
        return self.root / "ccconsole.lock"

    @property
    def log(self) -> Path:
        return self.root / "ccconsole.log"

    @property
    def themes(self) -> Path:
        return self.root / "themes"

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    @property
    def pulled(self) -> Path:
        """The providers' replies. They are not put in the inbox, which may be read-only."""
        return self.root / "pulled"

    def create(self) -> "WorkspacePaths":
        if not os.path.lexists(self.inbox):
            self.inbox.mkdir(parents=True, exist_ok=True)
        return self

    def checked(self) -> "WorkspacePaths":
        """Refuses a path that does not exist: a mistyped one would look like a workspace with no events."""
        if self.named and not self.root.is_dir():
            raise UsageError(f"there is no workspace at {self.root}; check the path, or make one with `ccconsole init`")
        return self

    def require(self) -> "WorkspacePaths":
        return self if self.checked().root.is_dir() else self.create()
