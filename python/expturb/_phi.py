"""The phi functions."""
import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Array, numbers
from ._errors import InputError


def phi(k: int, z: ArrayLike, *, matrix: bool = False) -> Array:
    """phi_k(z), where phi_0(z) = exp(z) and phi_{k+1}(z) = (phi_k(z) - 1/k!) / z.

    It acts on each entry of z, or with `matrix=True` on z as a square matrix.
    """
    if not isinstance(k, int | np.integer) or not 0 <= k <= _native.highest_phi:
        raise InputError(f"the order of a phi function must be 0 to {_native.highest_phi}, not {k}")
    given = numbers(z, "z")
    if matrix:
        return _of_matrix(k, given)
    values = np.empty(given.shape, complex)
    _native.phi(k, given.astype(complex), values)
    result: Array = (values if given.dtype.kind == "c" else values.real.copy())[()]
    return result


def _of_matrix(k: int, z: Array) -> Array:
    if z.ndim != 2 or z.shape[0] != z.shape[1]:
        raise InputError(f"z must be a square matrix, but its shape is {z.shape}")
    side = len(z)
    if z.dtype.kind == "c":
        as_real = _of_matrix(k, np.block([[z.real, -z.imag], [z.imag, z.real]]))
        return np.asarray(as_real[:side, :side] + 1j * as_real[side:, :side])
    all_orders = np.empty((k + 1, side, side))
    _native.phi(k, z, all_orders, side)
    return np.array(all_orders[k])
