"""The default atol."""
from collections.abc import Callable

import numpy as np

from ._arrays import Array

ATOL_PER_RTOL = 1e-3
EPSILON = float(np.finfo(float).eps)

# A few unknowns are each a quantity of its own. Many are mostly the points or modes of a field,
# which fall off gradually, so only a wide gap in their sizes shows another quantity.
FEW_UNKNOWNS = 16
GAP_AMONG_FEW, GAP_AMONG_MANY = 10, 1000


def _smallest_quantity(moduli: Array) -> float:
    """The largest modulus below the last gap. Those that are only rounding do not count."""
    falling = np.sort(moduli[moduli > 64 * EPSILON * moduli.max()])[::-1]
    gap = GAP_AMONG_FEW if moduli.size <= FEW_UNKNOWNS else GAP_AMONG_MANY
    after_gaps = falling[1:][falling[:-1] > gap * falling[1:]]
    return float(after_gaps[-1] if after_gaps.size else falling[0])


def _size_from_rest(span: tuple[float, float], rates: Array,
                    speeds_at: Callable[[float], Array]) -> float:
    """What f would build up against these rates of A, but at most 1."""
    length = span[1] - span[0]
    times = span[0] + (length if np.isfinite(length) else 0) * np.array([0, 0.137, 0.434, 0.868])
    speeds = np.max([speeds_at(t) for t in times.tolist()], axis=0)
    if not speeds.max(initial=0) * abs(length) > EPSILON**2:
        return 1  # that little is more likely the tail of a pulse
    return min(1, float((speeds / np.maximum(rates, 1 / abs(length) + EPSILON**2)).max()))


def default_atol(y0: Array, rtol: float, span: tuple[float, float], rates: Array,
                 slope: Callable[[float], Array]) -> float:
    """`slope` gives f at y0. It is called only if y0 may be zero, or zero to rounding."""
    def speeds_at(t: float) -> Array:
        return np.array(np.nan_to_num(np.abs(slope(t)).ravel(), posinf=0))

    moduli = np.abs(y0).ravel()
    if span[0] != 0:
        moduli = np.where(moduli > 8 * EPSILON * abs(span[0]) * speeds_at(span[0]), moduli, 0)
    if not moduli.any():
        return ATOL_PER_RTOL * rtol * _size_from_rest(span, rates, speeds_at)
    largest = float(moduli.max())
    return max(ATOL_PER_RTOL * rtol * _smallest_quantity(moduli),
               min(ATOL_PER_RTOL * rtol, EPSILON) * largest)
