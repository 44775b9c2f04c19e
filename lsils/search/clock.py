"""A rank's search clock."""

import gc
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

OLDEST_GENERATION = 2


class _FullCollections(threading.local):
    """The CPU time that this thread has spent collecting the whole process's garbage."""

    seconds = 0.0
    _noted = 0.0

    def note(self, phase: str, info: dict[str, int]) -> None:
        if info["generation"] == OLDEST_GENERATION:
            now = time.thread_time()
            if phase == "stop":
                self.seconds += now - self._noted
            self._noted = now


_collections = _FullCollections()


@contextmanager
def full_collections_uncounted() -> Iterator[None]:
    """One takes a tenth of a second with numba loaded, and falls on whichever rank has the turn."""
    gc.callbacks.append(_collections.note)
    try:
        yield
    finally:
        gc.callbacks.remove(_collections.note)


def _now() -> float:
    # In this order, since a collection may start as the call returns.
    return -_collections.seconds + time.thread_time()


class Clock:
    """This thread's CPU time inside `with` blocks, so that ranks in one process each have their own."""

    def __init__(self) -> None:
        self._total = 0.0
        self._entered: float | None = None

    @property
    def seconds(self) -> float:
        return self._total + (0.0 if self._entered is None else _now() - self._entered)

    def __enter__(self) -> None:
        self._entered = _now()

    def __exit__(self, *_: object) -> None:
        self._total, self._entered = self.seconds, None
