"""Integration of a NumPy function."""
import os
from collections.abc import Sequence, Sized
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, real_numbers
from ._equation import Equation, Source
from ._errors import InputError, IntegrationError


@dataclass(frozen=True)
class Solution:
    """`y[..., i]` is the state at `t[i]`. `nfev` counts only the calls of f for the steps."""

    t: Array
    y: Array
    steps: int
    rejected: int
    nfev: int
    success: bool


def _output_times(t_eval: ArrayLike, start: float, end: float) -> list[float]:
    times = real_numbers(t_eval, "t_eval")
    if times.ndim != 1:
        raise InputError(f"t_eval must have one axis, but its shape is {times.shape}")
    in_turn = np.concatenate([[start], times, [end]])
    if (np.diff(in_turn if end >= start else -in_turn) < 0).any():
        raise InputError(f"t_eval must lie within t_span, in order from {start} to {end}")
    return list(times.tolist())


def solve(f: Source, t_span: ArrayLike, y0: ArrayLike, *, linear: Any = None,
          method: "str | os.PathLike[str]" = "erk43zb", rtol: float = 1e-4,
          atol: ArrayLike | None = None, t_eval: ArrayLike | None = None,
          args: Sequence[Any] = (), step: float | None = None, first_step: float | None = None,
          max_step: float | None = None, norm: str = "max", phi: str = "auto") -> Solution:
    """Solves y' = A y + f(t, y, *args) from y0, forwards or backwards over t_span.

    linear: A, as a number, a diagonal of y0's shape, Diagonal, Blocks, or a dense matrix, sparse
        matrix or LinearOperator that acts on y.ravel(). f must leave this term out.
    method: a name from `expturb list methods`, or a tableau file.
    atol: a number, or an array of y0's shape. The default is rtol / 1000 times the size of the
        smallest quantity in y0.
    t_eval: the times of the output; by default the end of every step.
    step: equal steps of this length, with no control of the error.
    """
    span = real_numbers(t_span, "t_span")
    if span.shape != (2,):
        raise InputError(f"t_span must be (start, end), but its shape is {span.shape}")
    t, end = span.tolist()
    if not isinstance(args, Sized):
        raise InputError(f"args must be a tuple, such as ({args!r},)")
    wanted = None if t_eval is None else _output_times(t_eval, t, end)

    def with_args(t: float, y: Array) -> ArrayLike:
        return f(t, y, *args)

    source = f
    if len(args):
        source = with_args
    equation = Equation(source, (t, end), y0, linear, method, rtol, atol, norm, phi)
    integrator = equation.integrator(t, step, first_step, max_step)
    equation.warn_of_method(integrator, 2)
    direction = 1 if end >= t else -1
    times: list[float] = []
    states: list[Array] = []

    def solution(success: bool) -> Solution:
        equation.warn_of_cancellation(integrator, 3)
        rows = np.array(states, equation.y0.dtype).reshape(len(states), *equation.y0.shape)
        return Solution(np.array(times), np.moveaxis(rows, 0, -1), *integrator.counts()[:3],
                        success)

    try:
        while True:
            if wanted is None:
                states.append(integrator.state_at(t))
                times.append(t)
            while wanted and len(times) < len(wanted) and direction * (t - wanted[len(times)]) >= 0:
                states.append(integrator.state_at(wanted[len(times)]))
                times.append(wanted[len(times)])
            if t == end:
                return solution(True)
            t = integrator.step(end)
    except IntegrationError as failure:
        failure.partial = solution(False)
        raise
