"""Live progress on standard error: a bar on a terminal, and now and then a line anywhere else."""

import contextlib
import time
from typing import Self

from rich import progress as bars
from rich.console import Console

from lsils.cli import output
from lsils.run.result import Progress

SECONDS_BETWEEN_LINES = 5.0


class LiveProgress:
    def __init__(self) -> None:
        console = Console(stderr=True)
        self._has_bar = console.is_interactive and output.speaks()
        columns = (bars.SpinnerColumn(), bars.BarColumn(20), bars.TimeElapsedColumn(), "{task.description}")
        self._bar = bars.Progress(*columns, console=console, transient=True, refresh_per_second=5)
        self._row = self._bar.add_task(
            "starting (the first run on a machine compiles, for 10 s or so)", total=None
        )
        self._last_line = time.monotonic()

    def __enter__(self) -> Self:
        if self._has_bar:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._has_bar:
            self._bar.stop()

    def __call__(self, progress: Progress) -> None:
        excess = "" if progress.excess is None else f"  excess {output.percent(progress.excess)}"
        best = output.number(progress.best)
        text = f"{progress.share:4.0%}  best {best}{excess}  {progress.iterations:,} iterations"
        if self._has_bar:
            self._bar.update(self._row, description=text, completed=progress.share, total=1)
        elif time.monotonic() >= self._last_line + SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            with contextlib.suppress(OSError):  # a closed pipe is no reason to lose the run
                output.note(text)
