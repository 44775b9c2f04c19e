"""Signals that ask a run to stop. They are noted, so that the run can end in good order."""

import signal
import threading
from typing import Any, Self

from lsils.search.budget import Ending

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
IN_A_JOB = (*STOP_SIGNALS, signal.SIGUSR2)  # SLURM's warning of the time limit


class Interrupts:
    """A second Ctrl-C raises as usual, unless `patient`: launchers may pass one signal on twice."""

    def __init__(self, *, patient: bool = False, signals: tuple[int, ...] = STOP_SIGNALS) -> None:
        self.signal: int | None = None
        self._patient, self._signals = patient, signals
        self._previous: dict[int, Any] = {}

    def stop(self) -> Ending | None:
        return None if self.signal is None else Ending.INTERRUPTED

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            for number in self._signals:
                under_nohup = number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN
                if not under_nohup:
                    self._previous[number] = signal.signal(number, self._note)
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)

    def _note(self, number: int, _: object) -> None:
        if self.signal == number == signal.SIGINT and not self._patient:
            raise KeyboardInterrupt
        self.signal = self.signal or number
