"""The ranks of a run, as seen from one process."""

import time
import traceback
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from lsils.errors import InputError, RunError
from lsils.search.neighbourhood import Transport

T = TypeVar("T")


class Nap:
    """Waiting that costs next to no CPU time: sleeps that grow from 0.2 ms to 10 ms."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._seconds = 0.0002

    def __call__(self) -> None:
        time.sleep(self._seconds)
        self._seconds = min(0.01, 1.5 * self._seconds)


class World(ABC):
    name: str
    size: int
    local_ranks: Sequence[int]
    shared_error: BaseException | None = None  # raised in every process, so none waits for another

    @property
    def leads(self) -> bool:
        """Whether this process is the one that prints, and writes the files that a run has once."""
        return 0 in self.local_ranks

    @abstractmethod
    def transport(self, rank: int, neighbours: Sequence[int], solution_bytes: int) -> Transport: ...

    @abstractmethod
    def gather(self, item: T) -> list[T]:
        """Every process's item, in every process."""

    def agree(self, action: Callable[[], T]) -> T:
        """Do `action` in every process. If it fails in one, it fails in all."""
        return self._together(action, share=False)

    def from_leader(self, action: Callable[[], T]) -> T:
        """Do `action` in one process, and give its result or its error to all."""
        return self._together(action if self.leads else lambda: None, share=True)

    def _together(self, action: Callable[[], Any], *, share: bool) -> Any:
        outcome = own = report = None
        try:
            outcome = action()
        except Exception as error:
            own = report = error
            if not isinstance(error, InputError | RunError):
                report = RunError(f"rank {self.local_ranks[0]} failed:\n{traceback.format_exc()}")
        reports = self.gather((report, outcome if share else None))
        if failures := [failure for failure, _ in reports if failure is not None]:
            self.shared_error = own or failures[0]
            raise self.shared_error
        return reports[0][1] if share else outcome

    def __enter__(self) -> "World":
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        return None
