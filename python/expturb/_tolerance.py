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


def default_atol(y0: Array, rtol: float, span: tuple[float, float],
                 slope: Callable[[], Array]) -> float:
    """`slope` gives f at the start, and is called only if y0 may be zero, or zero to rounding."""
    moduli = np.abs(y0).ravel()
    speeds = np.abs(slope()).ravel() if span[0] != 0 or not moduli.any() else np.zeros_like(moduli)
    speeds[~np.isfinite(speeds)] = 0
    moduli = np.where(moduli > 8 * EPSILON * abs(span[0]) * speeds, moduli, 0)
    if not moduli.any():
        reach = float(speeds.max(initial=0)) * abs(span[1] - span[0])
        is_told = reach > 1e3 * EPSILON  # less may be the rounding of a slope that is zero
        return ATOL_PER_RTOL * rtol * (min(1, reach) if is_told else 1)
    largest = float(moduli.max())
    return max(ATOL_PER_RTOL * rtol * _smallest_quantity(moduli),
               min(ATOL_PER_RTOL * rtol, EPSILON) * largest)
