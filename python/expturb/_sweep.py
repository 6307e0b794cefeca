"""Many runs side by side."""
import itertools
import os
import sys
import tempfile
import threading
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from ._errors import InputError, RunError, SweepError
from ._native import usable_cores
from ._program import BAD_INPUT, Call, Outcome
from ._results import Run
from ._running import open_outcome, run_arguments
from ._settings import PathLike, Settings, flatten

Variations = Mapping[str, Iterable[Any]] | Iterable[Settings]


def _list_cases(over: Variations) -> list[dict[str, Any]]:
    if not isinstance(over, Mapping):
        return [flatten(case) for case in over]
    axes = flatten(over)
    for key, values in axes.items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"{key} needs a list of values to sweep over, not {values!r}")
    return [dict(zip(axes, values)) for values in itertools.product(*axes.values())]


class _Calls:
    """Starts calls from several threads, until it is told to stop them all."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._started: list[Call] = []
        self._is_stopped = False

    def complete(self, arguments: list[str]) -> Outcome:
        with self._lock:
            if self._is_stopped:
                return Outcome(BAD_INPUT, "", [], [], "it was not started")
            call = Call(arguments)
            self._started.append(call)
        return call.finish()

    def stop(self) -> None:
        with self._lock:
            self._is_stopped = True
            for call in self._started:
                call.interrupt()


def _complete_all(commands: list[list[str]], workers: int, progress: bool) -> list[Outcome]:
    calls = _Calls()

    def show(done: int) -> None:
        if progress:
            print(f"\r{done} of {len(commands)} runs done", file=sys.stderr, flush=True,
                  end="\n" if done == len(commands) else "")

    with ThreadPoolExecutor(workers) as pool:
        try:
            futures = [pool.submit(calls.complete, command) for command in commands]
            show(0)
            for done, _ in enumerate(as_completed(futures), 1):
                show(done)
        finally:
            calls.stop()
    return [future.result() for future in futures]


def sweep(run_file: PathLike | Settings, over: Variations, settings: Settings | None = None, *,
          out: PathLike | None = None, force: bool = False, workers: int | None = None,
          progress: bool = True) -> list[Run]:
    """Runs a case for each combination of the values in `over`, on all cores.

    over: {"model.viscosity": [1e-6, 1e-7], "run.seed": range(4)}, in which the last key varies
        fastest; or a list of settings.
    settings: those that all cases share.
    out: case i goes to the folder out/i.
    """
    cases = _list_cases(over)
    shared = flatten(run_file) if isinstance(run_file, Mapping) else {}
    shared.update(flatten(settings))
    cores = min(len(os.sched_getaffinity(0)), usable_cores())
    if workers is not None and workers < 1:
        raise InputError(f"workers must be at least 1, not {workers}")
    workers = max(1, min(workers or cores, len(cases)))
    folders = [None if out is None else Path(out, str(i)) for i in range(len(cases))]
    taken = [folder for folder in folders if folder and (folder / "run.ini").exists()]
    if taken and not force:
        raise InputError(f"{taken[0]} already holds results; give another out, or force=True")
    with tempfile.TemporaryDirectory() as scratch:
        commands = [run_arguments(None if isinstance(run_file, Mapping) else run_file,
                                  shared | case, Path(tempfile.mkdtemp(dir=scratch)), folder,
                                  force, max(1, cores // workers))
                    for case, folder in zip(cases, folders)]
        outcomes = _complete_all(commands, workers, progress)
    runs: list[Run | None] = []
    failures = []
    for i, (outcome, folder) in enumerate(zip(outcomes, folders)):
        try:
            runs.append(open_outcome(outcome, folder, f"case {i}: "))
        except (InputError, RunError) as failure:
            runs.append(None)
            failures.append(f"case {i}, {cases[i]}: {failure}")
    if failures and all(outcome.status == BAD_INPUT for outcome in outcomes):
        raise InputError(failures[0])
    if failures:
        error = SweepError("\n".join([f"{len(failures)} of {len(cases)} runs failed", *failures]))
        error.runs = runs
        raise error
    return [run for run in runs if run is not None]
