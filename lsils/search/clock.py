"""A rank's search clock."""

import time


class Clock:
    """This thread's CPU time inside `with` blocks, so that ranks in one process each have their own."""

    def __init__(self) -> None:
        self._total = 0.0
        self._entered: float | None = None

    @property
    def seconds(self) -> float:
        return self._total + (0.0 if self._entered is None else time.thread_time() - self._entered)

    def __enter__(self) -> None:
        self._entered = time.thread_time()

    def __exit__(self, *_: object) -> None:
        self._total, self._entered = self.seconds, None
