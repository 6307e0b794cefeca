"""Users' arrays as the library takes them."""
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Array = NDArray[Any]


def numbers(value: Any, name: str) -> Array:
    """A finite copy in double precision and in C's order, complex only if the value is."""
    array = np.asarray(value)
    if array.dtype.kind not in "biufc":
        raise InputError(f"{name} must hold numbers, not {type(value).__name__} of {array.dtype}")
    if (isinstance(value, np.ma.MaskedArray) and value.mask.any()) or not np.isfinite(array).all():
        raise InputError(f"{name} has entries that are masked or not finite")
    return np.array(array, dtype=complex if array.dtype.kind == "c" else float, order="C")


def real_numbers(value: Any, name: str) -> Array:
    array = numbers(value, name)
    if array.dtype.kind == "c":
        raise InputError(f"{name} must be real")
    return array
