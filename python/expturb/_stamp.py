"""Which run a folder held when it was opened."""
from pathlib import Path

from ._errors import InputError

Version = tuple[int, int, int]


def file_version(path: Path) -> Version | None:
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


class Stamp:
    """Only the start of a run, or of a resumed one, writes run.ini."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / "run.ini"
        self._version = file_version(self._path)

    def check(self) -> None:
        if file_version(self._path) != self._version:
            raise InputError(f"the run in {self._path.parent} has been replaced or resumed since "
                             "it was opened; expturb.load opens what is there now")
