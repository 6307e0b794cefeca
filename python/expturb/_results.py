"""The folder of a run."""
import configparser
import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from ._errors import InputError
from ._figures import Figure, Figures
from ._program import Call
from ._settings import PathLike
from ._stamp import Stamp, Version, file_version
from ._tables import Arrays, Datasets, Table

SUMMARY_FORMAT = 1


def _as_numbers(key: str, value: Any) -> Any:
    if isinstance(value, list) and key != "warnings":
        return np.array(value, dtype=float)
    return np.nan if value is None else value


def _read_settings(path: Path) -> dict[str, str]:
    parser = configparser.ConfigParser(interpolation=None, delimiters="=")
    setattr(parser, "optionxform", str)
    parser.read_string(path.read_text("utf-8", "surrogateescape") if path.is_file() else "")
    return {f"{section}.{key}": value
            for section in parser.sections() for key, value in parser[section].items()}


class Run:
    """Each file NAME.csv or NAME.h5 of the folder is an attribute that maps names to arrays:
    run.series["energy"], run.spectrum["flux"], run.trajectory["u"].

    Once the folder holds another run, or this one is resumed, only `summary` and `settings` remain.
    """

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder).absolute()
        self._opened: dict[str, tuple[Version | None, Arrays]] = {}
        if not any((self.folder / name).is_file() for name in ("run.ini", "series.csv")):
            raise InputError(f"{os.fspath(folder)} holds no run: it has no run.ini")
        self._stamp = Stamp(self.folder)
        self._settings = _read_settings(self.folder / "run.ini")
        self._summary_text = self._read_summary()

    def _read_summary(self) -> str | None:
        self._stamp.check()
        path = self.folder / "summary.json"
        return path.read_text(encoding="utf-8") if path.is_file() else None

    @property
    def summary(self) -> dict[str, Any]:
        """summary.json, with its lists as arrays and its nulls as NaN."""
        self._summary_text = self._summary_text or self._read_summary()
        if self._summary_text is None:
            raise InputError(f"{self.folder} has no summary: the run is going on, or it failed")
        summary = json.loads(self._summary_text)
        if summary["format"] > SUMMARY_FORMAT:
            raise InputError(f"the summary in {self.folder} has format {summary['format']}; "
                             "it needs a later expturb")
        return {key: _as_numbers(key, value) for key, value in summary.items()}

    @property
    def settings(self) -> dict[str, str]:
        """Every key of the run, defaults included, as text."""
        return dict(self._settings)

    def _list(self, *patterns: str) -> list[Path]:
        self._stamp.check()
        return [path for pattern in patterns for path in sorted(self.folder.glob(pattern))]

    @property
    def snapshots(self) -> list[Datasets]:
        return [Datasets(path, self._stamp) for path in self._list("snapshot_??????.h5")]

    @property
    def figures(self) -> Figures:
        return Figures({path.stem: Figure(path) for path in self._list("*.pdf", "*.svg", "*.png")})

    def plot(self, format: str = "png") -> Figures:
        """Draws the figures again, as png, pdf or svg. It runs the folder's gnuplot scripts."""
        self._stamp.check()
        outcome = Call(["plot", "--json", f"--format={format}", os.fspath(self)]).finish()
        outcome.raise_failure()
        paths = [self.folder / name for name in json.loads(outcome.output)]
        return Figures({path.stem: Figure(path) for path in paths})

    def _files(self) -> dict[str, Path]:
        return {path.stem: path for kind in ("csv", "h5")
                for path in sorted(self.folder.glob(f"*.{kind}"))
                if not path.stem.startswith(("checkpoint", "snapshot_"))}

    def __getattr__(self, name: str) -> Arrays:
        if name.startswith("_") or name == "folder":
            raise AttributeError(name)
        self._stamp.check()
        files = self._files()
        if name not in files:
            raise AttributeError(f"the run has no {name!r}, but {', '.join(files)}")
        path, version = files[name], file_version(files[name])
        if name not in self._opened or self._opened[name][0] != version:
            kind = Table if path.suffix == ".csv" else Datasets
            self._opened[name] = version, kind(path, self._stamp)
        return self._opened[name][1]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._files()]

    def __fspath__(self) -> str:
        return os.fspath(self.folder)

    def __repr__(self) -> str:
        return f"<run in {self.folder}: {', '.join(self._files())}>"


def load(folder: PathLike) -> Run:
    """Opens the folder of a run, which may still be going on."""
    return Run(folder)
