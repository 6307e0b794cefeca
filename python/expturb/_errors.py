"""What the package raises and warns of."""
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Run
    from ._solve import Solution


class ExpturbWarning(UserWarning):
    """A result may not be what was meant."""


class InputError(ValueError):
    """Bad input. Nothing was computed or written."""


class IntegrationError(RuntimeError):
    """The solution blew up, or an iteration failed. `partial` is what `solve` had reached."""

    partial: "Solution | None" = None


class RunError(RuntimeError):
    """A run failed, or could not write its results. What it wrote is kept."""


class SweepError(RunError):
    """Some runs of a sweep failed. `runs` has the others, and None in their places."""

    runs: "list[Run | None]"
