"""Where ranks stand, and what follows from that for the run."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from lsils.problems.base import Solution
from lsils.run.result import Progress, Result
from lsils.search.budget import Ending
from lsils.search.task import Task

Callback = Callable[[Progress], object]

SECONDS_BETWEEN_CALLS = 0.2


class Standing(NamedTuple):
    rank: int
    best: float
    iteration_of_best: int
    seconds_to_best: float
    iterations: int
    seconds: float
    ending: Ending | None


def leader(task: Task, standings: Sequence[Standing]) -> Standing:
    """The rank with the best value. Ties go by iteration and rank, so that a seed repeats the solution."""
    return min(standings, key=lambda one: (task.problem.sign * one.best, one.iteration_of_best, one.rank))


def result_of(task: Task, standings: Sequence[Standing], solution: Solution, run_dir: Path | None) -> Result:
    problem, best = task.problem, leader(task, standings).best
    endings = {standing.ending for standing in standings}
    return Result(
        problem=problem.kind,
        instance=problem.name,
        sense=problem.sense,
        algorithm=task.parts.label,
        ranks=task.ranks,
        seed=task.seed,
        best=best,
        best_known=problem.best_known,
        excess=problem.excess(best),
        solution=solution.copy(),
        iterations=sum(standing.iterations for standing in standings),
        seconds=max(standing.seconds for standing in standings),
        seconds_to_best=min(standing.seconds_to_best for standing in standings if standing.best == best),
        run_dir=run_dir,
        ending=next((ending for ending in Ending if ending in endings), Ending.FAILED).value,
    )


class Watcher:
    """Calls a callback a few times a second, and if `eager` at every new best too."""

    def __init__(
        self,
        callback: Callback | None,
        *,
        eager: bool = True,
        on_start: Callable[[Task], None] = lambda _: None,
    ) -> None:
        self._callback, self._eager, self.on_start = callback, eager, on_start
        self._last_call = float("-inf")
        self._last_best: float | None = None
        self.error: Exception | None = None

    def is_due(self, improved: bool = False) -> bool:
        if self._callback is None:
            return False
        return (improved and self._eager) or time.monotonic() >= self._last_call + SECONDS_BETWEEN_CALLS

    def show(self, task: Task, standings: Sequence[Standing], solution: Solution) -> Ending | None:
        """Call the callback. Returns how the run is to end, if it is to."""
        if self._callback is None:
            return None
        best = leader(task, standings).best
        progress = Progress(
            best=best,
            excess=task.problem.excess(best),
            solution=solution.copy(),
            improved=best != self._last_best,
            iterations=sum(one.iterations for one in standings),
            seconds=max(one.seconds for one in standings),
            share=sum(task.budget.share(one.seconds, one.iterations) for one in standings) / len(standings),
        )
        self._last_best = best
        try:
            return Ending.CALLBACK if self._callback(progress) else None
        except Exception as error:
            self._callback, self.error = None, error
            return Ending.FAILED
        finally:
            self._last_call = time.monotonic()
