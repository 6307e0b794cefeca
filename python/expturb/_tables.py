"""Result files as mappings from names to arrays, which are read when they are first asked for."""
import io
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ._arrays import Array
from ._stamp import Stamp

MAPPED_BYTES = 16 << 20


class Arrays(Mapping[str, Array]):
    def __init__(self, path: Path, stamp: Stamp, names: list[str]) -> None:
        self.path = path
        self._stamp = stamp
        self._names = names

    def _read(self, name: str) -> Array:
        raise NotImplementedError

    def __getitem__(self, name: str) -> Array:
        if name not in self._names:
            raise KeyError(f"{self.path.name} has no {name!r}, but {', '.join(self._names)}")
        self._stamp.check()
        return self._read(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<{self.path.name}: {', '.join(self._names)}>"


class Table(Arrays):
    """The columns of a CSV file."""

    def __init__(self, path: Path, stamp: Stamp) -> None:
        with path.open(encoding="utf-8") as file:
            super().__init__(path, stamp, file.readline().strip().split(","))

    @cached_property
    def _columns(self) -> Array:
        text = self.path.read_bytes()
        # A run that is going on may have written half a line.
        rows = text[text.find(b"\n") + 1:text.rfind(b"\n") + 1]
        if not rows:
            return np.empty((len(self), 0))
        return np.loadtxt(io.BytesIO(rows), delimiter=",", ndmin=2).T

    def _read(self, name: str) -> Array:
        return np.array(self._columns[self._names.index(name)])


class Datasets(Arrays):
    """The datasets of an HDF5 file. A large one is mapped into memory, and not read."""

    def __init__(self, path: Path, stamp: Stamp) -> None:
        with self._open(path) as file:
            super().__init__(path, stamp, list(file))
            self.attributes: dict[str, Any] = dict(file.attrs)

    @staticmethod
    def _open(path: Path) -> Any:
        try:
            import h5py
        except ImportError as missing:
            raise ImportError(f"reading {path.name} needs the package h5py") from missing
        return h5py.File(path, "r", locking=False)

    def _read(self, name: str) -> Array:
        with self._open(self.path) as file:
            dataset = file[name]
            offset = dataset.id.get_offset()
            array: Array = (
                np.memmap(self.path, dataset.dtype, "r", offset, dataset.shape)
                if dataset.nbytes > MAPPED_BYTES and offset is not None else dataset[()])
            if "t" not in file or (name != "t" and array.ndim == 1):
                return array
            reached = np.flatnonzero(~np.isnan(file["t"][()]))
        return array[reached[0]:reached[-1] + 1] if reached.size else array[:0]
