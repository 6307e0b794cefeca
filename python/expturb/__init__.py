"""Turbulence simulations, and exponential Runge-Kutta pairs for NumPy. See docs/python.md."""
from typing import TYPE_CHECKING, Any

from ._errors import ExpturbWarning, InputError, IntegrationError, RunError, SweepError
from ._linear import Blocks, Diagonal
from ._native import version as __version__
from ._phi import phi
from ._results import Run, load
from ._running import check, modes, resume, run
from ._solve import Solution, solve
from ._sweep import sweep

if TYPE_CHECKING:
    from ._scipy import ERK

__all__ = ["ERK", "Blocks", "Diagonal", "ExpturbWarning", "InputError", "IntegrationError", "Run",
           "RunError", "Solution", "SweepError", "__version__", "check", "load", "modes", "phi",
           "resume", "run", "solve", "sweep"]


def __getattr__(name: str) -> Any:
    # Importing scipy.integrate takes longer than many a run.
    if name == "ERK":
        from ._scipy import ERK
        return ERK
    raise AttributeError(f"module 'expturb' has no attribute {name!r}")
