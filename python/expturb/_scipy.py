"""The integrator as a method of scipy.integrate.solve_ivp."""
import os
import sys
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import DenseOutput, OdeSolver

from ._arrays import Array, real_numbers
from ._equation import Equation, Source
from ._errors import ExpturbWarning, InputError, IntegrationError
from ._native import Integrator

# A limit always cuts it short.
ENDLESS_STEP = 1e-8 * sys.float_info.max

# Of the size of f. A change below this is its noise, as from an iteration, and is no new parameter.
NOISE = 1e-6

# Stands for an atol of 0, which the library does not take.
TINY_ATOL = 1e-150


def _least(rtol: ArrayLike) -> float:
    """The library has one rtol for all entries."""
    return float(real_numbers(rtol, "rtol").min(initial=np.inf))


def _positive(atol: ArrayLike | None) -> Array | None:
    if atol is None:
        return None
    given = real_numbers(atol, "atol")
    return np.where(given == 0, TINY_ATOL, given)


class _CountedSource:
    """f as SciPy calls it, which may give one number for all entries."""

    def __init__(self, fun: Source, is_vectorized: bool) -> None:
        if not callable(fun):
            raise InputError(f"f must be a function f(t, y), not {type(fun).__name__}")
        self._fun = fun
        self._is_vectorized = is_vectorized
        self.calls = 0

    def __call__(self, t: float, y: Array) -> ArrayLike:
        self.calls += 1
        slope = np.ravel(self._fun(t, y[:, None])) if self._is_vectorized else self._fun(t, y)
        return np.broadcast_to(slope, y.shape) if np.shape(slope) in ((), (1,)) else slope


class ERK(OdeSolver):
    """solve_ivp(f, t_span, y0, method=ERK, linear=A) solves y' = A y + f(t, y).

    So f must leave A y out. `scheme` names the Runge-Kutta method; the other options are those
    of `solve`.
    """

    def __init__(self, fun: Source, t0: float, y0: ArrayLike, t_bound: float,
                 vectorized: bool = False, *, linear: Any = None,
                 scheme: "str | os.PathLike[str]" = "erk43zb", rtol: ArrayLike = 1e-4,
                 atol: ArrayLike | None = None, step: float | None = None,
                 first_step: float | None = None, max_step: float | None = None,
                 norm: str = "max", phi: str = "auto", **unused: Any) -> None:
        if unused:
            warnings.warn(f"ERK has no use for {', '.join(unused)}", ExpturbWarning, 3)

        self._source = _CountedSource(fun, vectorized)
        equation = Equation(self._source, (t0, t_bound), y0, linear, scheme, _least(rtol),
                            _positive(atol), norm, phi)
        super().__init__(fun, t0, equation.y0.copy(), t_bound, vectorized, support_complex=True)
        self.t: float
        self.y: Array
        self._integrator = equation.integrator(t0, step, first_step, max_step)
        equation.warn_of_method(self._integrator, 3)
        self._repeater = _Repeater(equation, t0)
        self._frequencies = equation.linear.diagonal_imag if max_step is None else None
        self._y_old = self.y
        self._has_cancelled = False

    @property
    def nfev(self) -> int:
        """The dense output calls f too."""
        return self._source.calls

    @nfev.setter
    def nfev(self, ignored: int) -> None:
        """SciPy starts its own count."""

    def _step_impl(self) -> tuple[bool, str | None]:
        t_old = self.t
        try:
            t = self._integrator.step(self.t_bound)
        except IntegrationError as failure:
            return False, str(failure)
        finally:
            self.njev, self.nlu = self._integrator.counts()[3:]
        self._y_old, self.y, self.t = self.y, self._integrator.state_at(t), t
        self._warn_of_turns(abs(t - t_old))
        if not self._has_cancelled:
            self._has_cancelled = self._repeater.equation.warn_of_cancellation(self._integrator, 4)
        return True, None

    def _warn_of_turns(self, step: float) -> None:
        """SciPy looks for an event only at the ends of a step."""
        if self._frequencies is None:
            return
        frequency = abs(self._frequencies[np.argmax(np.abs(self.y))])
        if frequency * step > np.pi and self.y.any():
            self._frequencies = None
            warnings.warn("a step spans more than half a period of the solution, so events can be "
                          f"missed; give max_step = {1 / frequency:.2g}, or np.inf if none matter",
                          ExpturbWarning, 5)

    def _dense_output_impl(self) -> DenseOutput:
        return _ShorterStep(self.t_old, self.t, self._y_old.copy(), self.y.copy(), self._repeater)


class _Repeater:
    """Takes single steps, with an integrator that is made on demand and is left out of a pickle."""

    def __init__(self, equation: Equation, t0: float) -> None:
        self.equation = equation
        self._t0 = t0
        self._integrator: Integrator | None = None

    def __reduce__(self) -> tuple[type, tuple[Equation, float]]:
        return _Repeater, (self.equation, self._t0)

    def step(self, start: float, y: Array, end: float) -> Array:
        self._integrator = self._integrator or self.equation.integrator(self._t0, ENDLESS_STEP)
        self._integrator.start(start, y)
        return self._integrator.state_at(self._integrator.step(end))


class _ShorterStep(DenseOutput):
    """No polynomial fits the inside of a stiff step, so this takes the step again, but shorter."""

    def __init__(self, t_old: float, t: float, y_old: Array, y: Array, repeater: _Repeater) -> None:
        super().__init__(t_old, t)
        self._ends = {t_old: y_old, t: y}
        self._repeater = repeater
        self._samples = self._sample_ends()

    def _sample_ends(self) -> Array:
        return np.array([self._repeater.equation.sample(t, y) for t, y in self._ends.items()])

    def _value(self, t: float) -> Array:
        if t in self._ends:
            return self._ends[t].copy()
        return self._repeater.step(self.t_old, self._ends[self.t_old], t)

    def _call_impl(self, t: Array) -> Array:
        change = np.abs(self._sample_ends() - self._samples).max(axis=(0, 2))
        if (change > NOISE * np.abs(self._samples).max(axis=(0, 2))).any():
            raise InputError("f or linear has changed since solve_ivp used it, and the dense "
                             "output calls it again; pass its parameters in args, or use t_eval")
        if t.ndim == 0:
            return self._value(float(t))
        values = np.array([self._value(each) for each in t.tolist()])
        return values.reshape(t.size, self._ends[self.t].size).T
