"""A campaign on this machine: workers are started until its cores are used, and replaced if they die."""

import json
import os
import secrets
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from lsils.campaign import plan
from lsils.campaign.plan import Run
from lsils.campaign.planning import Planned
from lsils.campaign.slurm import commands
from lsils.campaign.status import State, Status, Survey
from lsils.campaign.worker import ORDERS
from lsils.errors import InputError, RunError
from lsils.parallel import launcher
from lsils.parallel.lifeline import Holder
from lsils.run.interrupts import Interrupts
from lsils.search.budget import Ending
from lsils.traces import run_folder

POLL_SECONDS = 0.2
MOST_FRUITLESS_DEATHS = 3


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Worker:
    def __init__(self, out: Path, runs: list[Run], command: str, mpiexec: str | None) -> None:
        self.ranks = runs[0].cell.ranks
        self.cores = self.ranks if mpiexec else 1
        with ExitStack() as stack:
            scratch = tempfile.TemporaryDirectory(prefix="lsils-worker-", ignore_cleanup_errors=True)
            folder = Path(stack.enter_context(scratch))
            self.name, self.log = folder.name, folder / "log"
            orders = {"out": str(out), "runs": plan.packed(runs), "command": command, "mpi": bool(mpiexec)}
            (folder / ORDERS).write_text(json.dumps(orders))
            self.lifeline = Holder(folder)
            stack.callback(self.lifeline.let_go, Ending.INTERRUPTED)
            arguments = ["-m", "lsils.campaign.worker", str(folder)]
            self.process = stack.enter_context(
                launcher.ranks_running(mpiexec, self.ranks, arguments, self.log)
            )
            self.close = stack.pop_all().close


class LocalRun:
    def __init__(self, planned: Planned, cores: int, transport: str) -> None:
        self._planned, self._cores = planned, cores
        most_ranks = max(cell.ranks for cell in planned.plan.cells)
        self._mpiexec = launcher.find_mpiexec(most_ranks) if transport == "mpi" and most_ranks > 1 else None
        self._survey, self._command = Survey(planned.out, planned.plan), secrets.token_hex(8)
        self._workers: list[Worker] = []
        self._fruitless_deaths = 0

    def run(self, show: Callable[[Status], None]) -> tuple[Status, int | None]:
        """Until every run, also one that others hold, is done or has failed; or until a signal."""
        self._planned.write()
        queue = commands.queue_if_known(self._planned.out)
        self._survey.tidy(self._survey.status(queue))
        with Interrupts() as interrupts:
            try:
                while self._step(interrupts.stop(), show):
                    time.sleep(POLL_SECONDS)
            finally:
                for worker in self._workers:
                    worker.close()
        self._survey.tidy(self._survey.status())
        return self._survey.status(queue), interrupts.signal

    def _step(self, stop: Ending | None, show: Callable[[Status], None]) -> bool:
        for worker in list(self._workers):
            if stop:
                worker.lifeline.let_go(stop)
            if worker.process.poll() is not None:
                self._bury(worker)
        status = self._survey.status()
        show(status)
        if stop:
            return bool(self._workers)
        to_do = [
            run
            for run, state, _, attempt in status.standings
            if state not in (State.DONE, State.RUNNING)
            and not (attempt and attempt.failed_under(self._command))
        ]
        self._hire(to_do, status)
        return bool(self._workers or to_do or status.runs(State.RUNNING))

    def _hire(self, to_do: list[Run], status: Status) -> None:
        holders = (
            one.attempt.owner for one in status.standings if one.attempt and one.state is State.RUNNING
        )
        busy = {owner.worker for owner in holders if owner}
        for ranks in sorted({run.cell.ranks for run in to_do}, reverse=True):
            runs, mpiexec = (
                [run for run in to_do if run.cell.ranks == ranks],
                self._mpiexec if ranks > 1 else None,
            )
            idle = sum(worker.ranks == ranks and worker.name not in busy for worker in self._workers)
            for _ in range(len(runs) - idle):
                # A world larger than the machine runs alone.
                if (
                    self._workers
                    and sum(one.cores for one in self._workers) + (ranks if mpiexec else 1) > self._cores
                ):
                    break
                self._workers.append(Worker(self._planned.out, runs, self._command, mpiexec))

    def _bury(self, worker: Worker) -> None:
        exit_status = worker.process.returncode
        notice = launcher.death_notice(exit_status, worker.log)
        refusals = [line for line in notice.splitlines() if line.startswith("error: ")]
        self._workers.remove(worker)
        worker.close()
        if refusals:
            raise InputError(refusals[0].removeprefix("error: "))
        held = [
            attempt.folder
            for *_, attempt in (self._survey.status().standings if exit_status else ())
            if attempt and attempt.owner and attempt.owner.worker == worker.name
            if attempt.status in ("running", "dead")
        ]
        for folder in held:
            run_folder.mark_unfinished(folder, "failed", notice)
        self._fruitless_deaths = self._fruitless_deaths + 1 if exit_status and not held else 0
        if self._fruitless_deaths == MOST_FRUITLESS_DEATHS:
            raise RunError(f"workers die before they begin a run; try lsils doctor. The last time, {notice}")
