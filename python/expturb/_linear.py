"""The forms in which a caller may give A."""
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, numbers
from ._errors import InputError

LARGEST_BLOCK = 128


class Blocks:
    """A small matrix for each entry, which couples the components y[0], y[1], ... there.

    matrices[..., r, c] is the factor of y[c, ...] in the slope of y[r, ...]. Its leading axes
    broadcast to y.shape[1:]. A flat y holds its components one after another.
    """

    def __init__(self, matrices: ArrayLike) -> None:
        self.matrices = numbers(matrices, "Blocks")
        shape = self.matrices.shape
        if len(shape) < 2 or shape[-1] != shape[-2] or not 0 < shape[-1] <= LARGEST_BLOCK:
            raise InputError(f"Blocks needs square matrices of 1 to {LARGEST_BLOCK} rows on its "
                             f"last two axes, but its shape is {shape}")


class Diagonal:
    """A factor for each entry of y. It broadcasts to y.shape, and is never taken for a matrix."""

    def __init__(self, rates: ArrayLike) -> None:
        self.rates = numbers(rates, "Diagonal")


class Linear(NamedTuple):
    """A, in one of the library's forms. The arrays are in the order that it takes them."""

    is_complex: bool = False
    components: int = 1
    apply: Callable[[float, Array], Any] | None = None
    diagonal: Array | None = None
    diagonal_imag: Array | None = None
    dense: Array | None = None
    rows: Array | None = None
    columns: Array | None = None
    values: Array | None = None
    blocks: Array | None = None


def _by_products(matrix: Any, is_complex: bool) -> Linear:
    return Linear(is_complex, 1, lambda t, x: np.reshape(matrix @ x.reshape(-1), x.shape))


def _check_square(shape: tuple[int, ...], state: Array) -> None:
    if tuple(shape) != (state.size, state.size):
        raise InputError(f"linear has the shape {shape}; a matrix acts on y.ravel(), and needs "
                         f"{(state.size, state.size)}; a diagonal is a plain array of y0's shape, "
                         f"{state.shape}; a stack of small matrices goes into expturb.Blocks")


def _by_blocks(matrices: Array, state: Array) -> Linear:
    n, entries = matrices.shape[-1], matrices.shape[:-2]
    if state.shape[:1] == (n,):
        entries = state.shape[1:]
    elif state.ndim == 1 and entries == ():
        entries = (state.size // n,)
    try:
        stack = np.broadcast_to(matrices, (*entries, n, n))
    except ValueError:
        stack = matrices[..., :0]
    if stack.size != n * state.size or (state.ndim != 1 and state.shape[:1] != (n,)):
        raise InputError(f"Blocks has the shape {matrices.shape}, which does not fit y0 with "
                         f"{state.shape}; for y0 with (n, *entries), it needs (*entries, n, n)")
    by_rows = np.moveaxis(stack.reshape(math.prod(entries), n, n), 0, -1)
    is_complex = matrices.dtype.kind == "c"
    parts = [by_rows.real, by_rows.imag] if is_complex else [by_rows]
    return Linear(is_complex, n, blocks=np.array(parts, order="C"))


def _by_diagonal(rates: Array, state: Array) -> Linear:
    try:
        diagonal = np.broadcast_to(rates, state.shape)
    except ValueError:
        raise InputError(f"Diagonal has the shape {rates.shape}, which does not fit y0 with "
                         f"{state.shape}") from None
    is_complex = rates.dtype.kind == "c"
    return Linear(is_complex, diagonal=np.array(diagonal.real, order="C"),
                  diagonal_imag=np.array(diagonal.imag, order="C") if is_complex else None)


def is_ambiguous(linear: Any, state: Array) -> bool:
    """Whether it is taken entry by entry, though it could as well be the matrix of A @ y."""
    return (state.ndim == 2 and state.shape[0] == state.shape[1] > 1
            and isinstance(linear, (np.ndarray, list, tuple)) and not isinstance(linear, np.matrix)
            and np.shape(linear) == state.shape)


def read_linear(linear: Any, state: Array) -> Linear:
    if linear is None:
        return Linear()
    if isinstance(linear, Blocks):
        return _by_blocks(linear.matrices, state)
    if isinstance(linear, Diagonal):
        return _by_diagonal(linear.rates, state)
    if hasattr(linear, "tocsr"):
        _check_square(linear.shape, state)
        rows = linear.tocsr(copy=True)
        values = numbers(rows.data, "linear")
        if values.dtype.kind == "c":
            return _by_products(rows, True)
        rows.check_format()
        return Linear(rows=rows.indptr.astype(np.uintp), columns=rows.indices.astype(np.uintp),
                      values=values)
    if hasattr(linear, "matvec"):
        _check_square(linear.shape, state)
        return _by_products(linear, np.dtype(linear.dtype).kind == "c")
    array = numbers(linear, "linear")
    is_complex = array.dtype.kind == "c"
    if array.shape in ((), state.shape) and not isinstance(linear, np.matrix):
        return _by_diagonal(array, state)
    _check_square(array.shape, state)
    return _by_products(array, True) if is_complex else Linear(dense=array)
