"""Live progress on standard error: a bar on a terminal, and now and then a line anywhere else."""

import contextlib
import time
from typing import Self

from rich import progress as bars
from rich.console import Console

from lsils.cli import output

SECONDS_BETWEEN_LINES = 5.0


class Bar:
    def __init__(self, text: str) -> None:
        console = Console(stderr=True)
        self._is_drawn = console.is_interactive and output.speaks()
        words = bars.TextColumn("{task.description}", markup=False)
        columns = (bars.SpinnerColumn(), bars.BarColumn(20), bars.TimeElapsedColumn(), words)
        self._bar = bars.Progress(*columns, console=console, transient=True, refresh_per_second=5)
        self._row = self._bar.add_task(text, total=None)
        self._last_text, self._last_line = text, time.monotonic()

    def __enter__(self) -> Self:
        if self._is_drawn:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._is_drawn:
            with contextlib.suppress(OSError):
                self._bar.stop()

    def update(self, share: float, text: str) -> None:
        text = f"{share:4.0%}  {text}"
        if self._is_drawn:
            self._bar.update(self._row, description=text, completed=share, total=1)
        elif text != self._last_text and time.monotonic() >= self._last_line + SECONDS_BETWEEN_LINES:
            self._last_text, self._last_line = text, time.monotonic()
            with contextlib.suppress(OSError):  # a closed pipe is no reason to lose the run
                output.note(text)
