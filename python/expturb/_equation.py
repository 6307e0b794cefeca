"""y' = A y + f(t, y) with its options, checked and ready for the library."""
import math
import os
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Array, numbers, real_numbers
from ._errors import ExpturbWarning, InputError
from ._linear import is_ambiguous, read_linear
from ._tolerance import default_atol

Source = Callable[..., ArrayLike]

NORMS = ("max", "rms")
PHI_WAYS = ("auto", "diagonal", "eigen", "pade", "schur", "krylov")


def _choice(name: str, value: str, choices: tuple[str, ...]) -> int:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
    return choices.index(value)


def _length(name: str, value: float | None) -> float:
    """0 stands for none."""
    if value is None or (name == "max_step" and value == math.inf):
        return 0
    if not 0 < value < math.inf:
        raise InputError(f"{name} must be positive and finite, not {value}")
    return value


class Equation:
    def __init__(self, f: Source, span: tuple[float, float], y0: ArrayLike, linear: Any,
                 method: "str | os.PathLike[str]", rtol: float, atol: ArrayLike | None, norm: str,
                 phi: str) -> None:
        if not callable(f):
            raise InputError(f"f must be a function f(t, y), not {type(f).__name__}")
        self.f = f
        self.y0 = numbers(y0, "y0")
        self.linear = read_linear(linear, self.y0)
        if is_ambiguous(linear, self.y0):
            warnings.warn("linear and y0 are square, and linear is taken entry by entry; say so "
                          "with expturb.Diagonal(linear), or for linear @ y write "
                          "expturb.Blocks(linear)", ExpturbWarning, 3)
        if self.linear.is_complex:
            self.y0 = self.y0.astype(complex, copy=False)
        self.method = os.fspath(method)
        self.rtol = rtol
        self.atol, self.atols = self._read_atol(atol, span)
        self.choices = _choice("norm", norm, NORMS), _choice("phi", phi, PHI_WAYS)

    def _read_atol(self, atol: ArrayLike | None,
                   span: tuple[float, float]) -> tuple[float, Array | None]:
        if atol is None:
            if self.rtol == 0:
                raise InputError("rtol = 0 needs a positive atol")
            diagonal = self.linear.diagonal
            rates = np.zeros(1) if diagonal is None else np.abs(diagonal).ravel()
            return default_atol(self.y0, abs(self.rtol), span, rates,
                                lambda t: self._convert(self.f(t, self.y0.copy()))), None
        array = real_numbers(atol, "atol")
        if array.ndim == 0:
            return float(array), None
        if array.shape != self.y0.shape:
            raise InputError(f"atol has the shape {array.shape}, but y0 has {self.y0.shape}")
        # The library's components begin at multiples of 8.
        rows = array.reshape(self.linear.components, -1)
        return 0, np.ascontiguousarray(np.pad(rows, [(0, 0), (0, -rows.shape[1] % 8)]))

    def _convert(self, result: Any) -> Array:
        """For any result of f that is not already an array like the state."""
        array = np.asarray(result)
        if array.dtype.kind not in "biufc":
            raise InputError(f"f must return numbers, but gave {type(result).__name__}")
        if array.shape != self.y0.shape and not array.size == self.y0.size == 1:
            raise InputError(f"f gave the shape {array.shape}, but y0 has {self.y0.shape}")
        if array.dtype.kind == "c" and self.y0.dtype.kind != "c":
            raise InputError("f or linear gave complex numbers, but y0 is real; pass y0 + 0j")
        return np.array(array, dtype=self.y0.dtype, order="C").reshape(self.y0.shape)

    def integrator(self, t0: float, step: float | None, first_step: float | None = None,
                   max_step: float | None = None) -> _native.Integrator:
        components = self.linear.components
        made = _native.Integrator(
            self.method, self.y0.size // components, components, self.y0.dtype.kind == "c",
            self.y0.copy, self._convert, self.f, self.linear.apply, *self.linear[3:], self.atols,
            self.rtol, self.atol,
            _length("step", step), t0, _length("first_step", first_step),
            _length("max_step", max_step), *self.choices)
        made.start(t0, self.y0)
        return made

    def sample(self, t: float, y: Array) -> Array:
        """What the caller's functions give, by which a later change in them can be told."""
        functions = [self.f] + ([self.linear.apply] if self.linear.apply else [])
        return np.array([self._convert(function(t, y.copy())) for function in functions])

    def warn_of_method(self, integrator: _native.Integrator, stacklevel: int) -> None:
        caveat, digits = integrator.caveat()
        if not caveat and digits > 0 and 10.0**-digits > self.rtol:
            caveat = f"its decimals of {digits} digits are too few for rtol = {self.rtol}"
        if caveat:
            warnings.warn(f"{self.method}: {caveat}", ExpturbWarning, stacklevel + 1)

    def warn_of_cancellation(self, integrator: _native.Integrator, stacklevel: int) -> bool:
        """Returns whether there was one."""
        entry = integrator.cancelled_entry()
        if entry is None:
            return False
        index = ", ".join(str(i) for i in np.unravel_index(entry, self.y0.shape or (1,)))
        warnings.warn(f"f cancels the stiff term in linear, most at y[{index}]. That holds back "
                      "the slow motion, and the error estimate cannot see it, so the result may be "
                      "wrong; move the term that cancels into linear, as Blocks or a matrix, or "
                      "take an implicit method such as esdirk34", ExpturbWarning, stacklevel + 1)
        return True
