"""The integrator as a method of scipy.integrate.solve_ivp."""
import os
import sys
import warnings
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import DenseOutput, OdeSolver

from ._arrays import Array
from ._equation import Equation, Source
from ._errors import ExpturbWarning, IntegrationError
from ._native import Integrator

# A limit always cuts it short.
ENDLESS_STEP = 1e-8 * sys.float_info.max


class ERK(OdeSolver):
    """solve_ivp(f, t_span, y0, method=ERK, linear=A) solves y' = A y + f(t, y).

    So f must leave A y out. `scheme` names the Runge-Kutta method; the other options are those
    of `solve`.
    """

    def __init__(self, fun: Source, t0: float, y0: ArrayLike, t_bound: float,
                 vectorized: bool = False, *, linear: Any = None,
                 scheme: "str | os.PathLike[str]" = "erk43zb", rtol: float = 1e-4,
                 atol: ArrayLike | None = None, step: float | None = None,
                 first_step: float | None = None, max_step: float | None = None,
                 norm: str = "max", phi: str = "auto", **unused: Any) -> None:
        if unused:
            warnings.warn(f"ERK has no use for {', '.join(unused)}", ExpturbWarning, 3)

        def on_column(t: float, y: Array) -> ArrayLike:
            return np.ravel(fun(t, y[:, None]))

        source = fun
        if vectorized:
            source = on_column
        equation = Equation(source, y0, linear, scheme, rtol, atol, norm, phi)
        super().__init__(fun, t0, equation.y0.copy(), t_bound, vectorized, support_complex=True)
        self.t: float
        self.y: Array
        self._integrator = equation.integrator(t0, step, first_step, max_step)
        equation.warn_of_method(self._integrator, 3)
        self._repeater = cache(partial(equation.integrator, t0, ENDLESS_STEP))
        self._y_old = self.y

    def _step_impl(self) -> tuple[bool, str | None]:
        try:
            t = self._integrator.step(self.t_bound)
        except IntegrationError as failure:
            return False, str(failure)
        finally:
            self.nfev, self.njev, self.nlu = self._integrator.counts()[2:]
        self._y_old, self.y, self.t = self.y, self._integrator.state_at(t), t
        return True, None

    def _dense_output_impl(self) -> DenseOutput:
        return _ShorterStep(self.t_old, self.t, self._y_old.copy(), self.y.copy(), self._repeater)


class _ShorterStep(DenseOutput):
    """No polynomial fits the inside of a stiff step, so this takes the step again, but shorter."""

    def __init__(self, t_old: float, t: float, y_old: Array, y: Array,
                 repeater: Callable[[], Integrator]) -> None:
        super().__init__(t_old, t)
        self._ends = {t_old: y_old, t: y}
        self._repeater = repeater

    def _value(self, t: float) -> Array:
        if t in self._ends:
            return self._ends[t].copy()
        integrator = self._repeater()
        integrator.start(self.t_old, self._ends[self.t_old])
        return integrator.state_at(integrator.step(t))

    def _call_impl(self, t: Array) -> Array:
        if t.ndim == 0:
            return self._value(float(t))
        values = np.array([self._value(each) for each in t.tolist()])
        return values.reshape(t.size, self._ends[self.t].size).T
