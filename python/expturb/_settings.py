"""Python's values as keys of a run file."""
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._errors import InputError
from ._program import PACKAGE

Settings = Mapping[str, Any]
PathLike = str | os.PathLike[str]


def flatten(settings: Settings | None) -> dict[str, Any]:
    """{"time": {"end": 1}} becomes {"time.end": 1}."""
    if not isinstance(settings, Mapping | None):
        raise InputError(f"settings must be a dict, not {type(settings).__name__}")
    flat = {}
    for key, value in (settings or {}).items():
        if isinstance(value, Mapping):
            flat.update({f"{key}.{name}": inner for name, inner in value.items()})
        else:
            flat[key] = value
    return flat


def _text(key: str, value: Any) -> str:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple | range):
        return ",".join(_text(key, item) for item in value)
    if isinstance(value, str | os.PathLike):
        return str(os.fspath(value))
    if isinstance(value, int | float | complex):
        return repr(value)
    raise InputError(f"{key}: {value!r} is not a number, text, a flag or a list")


def set_options(settings: Settings | None, scratch: Path | None = None) -> list[str]:
    """An array as initial.file goes to a file in the folder `scratch`."""
    options = []
    for key, value in flatten(settings).items():
        if key == "initial.file" and isinstance(value, np.ndarray | list | tuple) and scratch:
            np.save(scratch / "start.npy", value)
            value = scratch / "start.npy"
        options.append(f"--set={key}={_text(key, value)}")
    return options


def locate(name: PathLike, shipped_in: str) -> str:
    """The file itself if it exists, and else a shipped one of that name."""
    shipped = PACKAGE / shipped_in / os.fspath(name)
    return os.fspath(shipped if not os.path.exists(name) and shipped.is_file() else name)
