"""The commands run, resume, check and modes."""
import json
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._errors import InputError
from ._program import FAILED, STOPPED, Call, Outcome
from ._results import Run
from ._settings import PathLike, Settings, locate, set_options
from ._stamp import Stamp
from ._tables import Table

FOLDER_NOTE = "results are in "


def run_arguments(run_file: PathLike | None, settings: Settings | None, scratch: Path,
                  out: PathLike | None, force: bool, threads: int | None) -> list[str]:
    return ["run", "--json", *set_options(settings, scratch),
            *([] if out is None else [f"--out={os.fspath(out)}"]), *["--force"] * bool(force),
            *([] if threads is None else [f"--threads={threads}"]),
            *([] if run_file is None else ["--", locate(run_file, "runs")])]


def open_outcome(outcome: Outcome, out: PathLike | None, prefix: str = "") -> Run:
    """Warns as if from the caller's caller."""
    if outcome.status == STOPPED:
        summary = json.loads(outcome.output)
        outcome.warnings.append(f"the run stopped early, at t = {summary['time']:g}; "
                                "expturb.resume goes on with it")
    outcome.warn(3, prefix)
    outcome.raise_failure()
    return Run(outcome.notes[-1].removeprefix(FOLDER_NOTE) if out is None else out)


def run(run_file: PathLike | Settings | None = None, settings: Settings | None = None, *,
        out: PathLike | None = None, force: bool = False, threads: int | None = None,
        progress: bool = True) -> Run:
    """Runs a simulation from a run file, from settings such as {"time.end": 1}, or from both.

    out: the folder; by default a fresh one under out/. `force` replaces the results in it.
    """
    if isinstance(run_file, Mapping):
        if settings is not None:
            raise InputError("give the settings once")
        run_file, settings = None, run_file
    with tempfile.TemporaryDirectory() as scratch:
        call = Call(run_arguments(run_file, settings, Path(scratch), out, force, threads))
        return open_outcome(call.finish(progress), out)


def resume(folder: PathLike | Run, settings: Settings | None = None, *,
           threads: int | None = None, progress: bool = True) -> Run:
    """Goes on with a run that stopped, or extends one with {"time.end": later}."""
    call = Call(["resume", "--json", *set_options(settings),
                 *([] if threads is None else [f"--threads={threads}"]), "--", os.fspath(folder)])
    return open_outcome(call.finish(progress), folder)


def check(method_or_file: PathLike, settings: Settings | None = None) -> dict[str, Any]:
    """What `expturb check` finds of a method, a tableau file or a model file.

    If the check fails, that is a warning, and the findings say why.
    """
    outcome = Call(["check", "--json", *set_options(settings), "--",
                    locate(method_or_file, "models")]).finish()
    if outcome.status == FAILED and outcome.output:
        outcome.warnings.append(outcome.error)
        outcome.status = 0
    outcome.warn(2)
    outcome.raise_failure()
    return dict(json.loads(outcome.output))


def modes(run_or_model: PathLike, settings: Settings | None = None) -> dict[str, Any]:
    """What `expturb modes` finds of a run file or a model file.

    The keys are those of its JSON, and "table" has the columns of modes.csv.
    """
    shipped_in = "runs" if os.fspath(run_or_model).endswith(".ini") else "models"
    with tempfile.TemporaryDirectory() as out:
        outcome = Call(["modes", "--json", f"--out={out}", "--set=output.figures=no",
                        *set_options(settings), "--", locate(run_or_model, shipped_in)]).finish()
        outcome.warn(2)
        outcome.raise_failure()
        table = dict(Table(Path(out) / "modes.csv", Stamp(Path(out))))
    return {**json.loads(outcome.output), "table": table}
