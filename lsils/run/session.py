"""Running this process's share of a world's ranks, to the result that all agree on."""

from collections.abc import Callable, Sequence
from pathlib import Path
from signal import Signals
from typing import NamedTuple

from lsils.folders import replace_file
from lsils.parallel.world import Nap, World
from lsils.run import tracing
from lsils.run.interrupts import Interrupts
from lsils.run.rank import Rank
from lsils.run.result import Result
from lsils.run.standing import Watcher, leader, result_of
from lsils.search.budget import Ending
from lsils.search.clock import full_collections_uncounted
from lsils.search.neighbourhood import Turn
from lsils.search.task import Task
from lsils.traces import curve, run_folder


class Outcome(NamedTuple):
    result: Result
    error: str | None
    signal: int | None


def run_ranks(
    task: Task,
    world: World,
    run_dir: Path | None,
    watcher: Watcher,
    interrupts: Interrupts,
    other_stop: Callable[[], Ending | None] = lambda: None,
) -> Outcome:
    ranks = world.agree(lambda: [Rank(task, index, world, run_dir) for index in world.local_ranks])
    with full_collections_uncounted():
        _take_turns(task, ranks, watcher, lambda: interrupts.stop() or other_stop())

    errors = [rank.error for rank in ranks if rank.error]
    if watcher.error is not None:
        errors.append(f"the callback raised {watcher.error!r}")
    reports = world.gather(([rank.standing() for rank in ranks], errors[:1], interrupts.signal))
    standings = [standing for some, _, _ in reports for standing in some]
    error = next((error for _, some, _ in reports for error in some), None)
    signal = next((number for _, _, number in reports if number), None)

    winner = leader(task, standings).rank
    held = world.gather([rank.search.record.best.solution for rank in ranks if rank.index == winner])
    result = result_of(task, standings, next(some[0] for some in held if some), run_dir)
    if run_dir is not None:
        own = curve.merged([rank.search.record.history.improvements for rank in ranks], task.problem.sense)
        improvements = world.gather(own)
        if world.leads:
            curve.write(run_dir, curve.merged(improvements, task.problem.sense))
        error = world.from_leader(lambda: save(task, result, run_dir, error, signal))
    return Outcome(result, error, signal)


def _take_turns(
    task: Task, ranks: Sequence[Rank], watcher: Watcher, stop: Callable[[], Ending | None]
) -> None:
    active, nap, best_cost = list(ranks), Nap(), float("inf")
    while active:
        ending, anyone_worked = stop(), False
        for rank in list(active):
            rank.search.stop(ending)
            turn = rank.step()
            anyone_worked |= turn is not Turn.WAITED
            if turn is None:
                active.remove(rank)
            improved = rank.search.record.best.cost < best_cost
            best_cost = min(best_cost, rank.search.record.best.cost)
            if watcher.is_due(improved) and (wish := _show(task, ranks, watcher)):
                for each in ranks:
                    each.search.stop(wish)
        if anyone_worked:
            nap.reset()
        else:
            nap()
    _show(task, ranks, watcher)


def _show(task: Task, ranks: Sequence[Rank], watcher: Watcher) -> Ending | None:
    standings = [rank.standing() for rank in ranks]
    winner = standings.index(leader(task, standings))
    return watcher.show(task, standings, ranks[winner].search.record.best.solution)


def save(task: Task, result: Result, run_dir: Path, error: str | None, signal: int | None) -> str | None:
    """Write the solution and the summary. Returns the run's error, which may now be that this failed."""
    problem = task.problem
    try:
        text = problem.solution_text(result.solution)
        replace_file(run_dir / problem.solution_file, text.encode(errors="replace"))
    except OSError as failure:
        error = error or f"cannot save the solution in {run_dir}: {failure.strerror}"
    fields = {
        key: value for key, value in result.to_dict().items() if key not in ("solution", "run_dir", "decoded")
    }
    causes = {"error": error, "signal": signal and Signals(signal).name}
    status = "failed" if error else Ending(result.ending).status
    try:
        run_folder.write_summary(run_dir, {"status": status, **tracing.description(task), **fields, **causes})
    except OSError as failure:
        error = error or f"cannot save {run_dir / run_folder.SUMMARY}: {failure.strerror}"
    return error
