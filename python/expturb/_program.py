"""Calls of the bundled program."""
import os
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ._errors import ExpturbWarning, InputError, RunError

PACKAGE = Path(__file__).parent
PROGRAM = PACKAGE / "bin" / "expturb"
FAILED, BAD_INPUT, STOPPED = 1, 2, 3
WARNING, ERROR = "expturb: warning: ", "expturb: "


def main() -> None:
    os.execv(PROGRAM, ["expturb", *sys.argv[1:]])


@dataclass
class Outcome:
    status: int
    output: str
    notes: list[str]
    warnings: list[str]
    error: str

    def warn(self, stacklevel: int, prefix: str = "") -> None:
        for text in self.warnings:
            warnings.warn(prefix + text, ExpturbWarning, stacklevel + 1)

    def raise_failure(self) -> None:
        if self.status not in (0, STOPPED):
            message = self.error or f"the program ended with status {self.status}"
            raise (InputError if self.status == BAD_INPUT else RunError)(message)


class Call:
    """The program, running. No shell is involved."""

    def __init__(self, arguments: Sequence[str]) -> None:
        self._output = tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace")
        self._process = subprocess.Popen(
            [str(PROGRAM), *arguments], stdin=subprocess.DEVNULL, stdout=self._output,
            stderr=subprocess.PIPE, encoding="utf-8", errors="surrogateescape")

    def interrupt(self) -> None:
        """A run then saves a checkpoint and stops."""
        self._process.send_signal(signal.SIGINT)

    def finish(self, shows_progress: bool = False) -> Outcome:
        outcome = Outcome(0, "", [], [], "")
        with self._output, self._process:
            try:
                self._listen(outcome, shows_progress)
            except BaseException:
                self.interrupt()
                self._listen(outcome, False)
                raise
            outcome.status = self._process.wait()
            self._output.seek(0)
            outcome.output = self._output.read()
        outcome.error = outcome.error.strip()
        return outcome

    def _listen(self, outcome: Outcome, shows_progress: bool) -> None:
        for line in self._process.stderr or ():
            if line.startswith(WARNING):
                outcome.warnings.append(line.removeprefix(WARNING).strip())
            elif line.startswith(ERROR) or outcome.error:
                outcome.error += line.removeprefix(ERROR)
            elif line.endswith(" remaining\n"):
                if shows_progress:
                    print(line, end="", file=sys.stderr, flush=True)
            else:
                outcome.notes.append(line.rstrip("\n"))
