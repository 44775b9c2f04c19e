"""Where each run of a campaign stands, from the files. SLURM's queue is asked too, where there is one."""

import contextlib
import os
import shutil
from collections import Counter
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any, NamedTuple

from lsils.campaign import attempts
from lsils.campaign.attempts import DONE, Attempt
from lsils.campaign.owner import Queue
from lsils.campaign.plan import Plan, Run
from lsils.campaign.records import Jobs
from lsils.traces import run_folder
from lsils.traces.schema import trace_name

NEARLY_FULL_BYTES = 2**20


class State(StrEnum):
    DONE = "done"
    RUNNING = "running"
    FAILED = "failed"
    QUEUED = "queued"
    CUT_SHORT = "cut_short"
    NOT_BEGUN = "not_begun"


class Standing(NamedTuple):
    run: Run
    state: State
    cause: str | None = None
    attempt: Attempt | None = None  # the latest, unless the run's own folder is there


@dataclass(frozen=True)
class Status:
    standings: list[Standing]
    notes: list[str]

    def runs(self, *states: State) -> list[Run]:
        return [standing.run for standing in self.standings if standing.state in states]

    def counts(self) -> dict[str, int]:
        """`missing` is what is still to do and has not failed; `queued` and `cut_short` are within it."""
        counts = Counter(standing.state for standing in self.standings)
        shown = {state.value: counts[state] for state in State if state is not State.NOT_BEGUN}
        missing = counts[State.QUEUED] + counts[State.CUT_SHORT] + counts[State.NOT_BEGUN]
        return {"planned": len(self.standings), **shown, "missing": missing}

    def to_dict(self) -> dict[str, Any]:
        causes = [
            {"instance": run.cell.instance, "algorithm": run.cell.algorithm, "run": run.number}
            | {"state": state.value, "cause": cause, "run_dir": attempt and str(attempt.folder)}
            for run, state, cause, attempt in self.standings
            if cause is not None
        ]
        return {**self.counts(), "causes": causes, "notes": self.notes}


class Survey:
    """It remembers what is done, so that looking again costs little."""

    def __init__(self, out: Path, plan: Plan) -> None:
        self.out, self._plan, self._runs = out, plan, plan.runs()
        self._done: set[str] = set()

    def status(self, queue: Queue = None) -> Status:
        jobs = Jobs(self.out, queue)
        listings = {cell.key: attempts.listing(self.out / cell.folder) for cell in self._plan.cells}
        standings = [
            self._standing(run, listings[run.cell.key].get(run.number, []), jobs) for run in self._runs
        ]
        unfinished = any(standing.state is not State.DONE for standing in standings)
        return Status(standings, [*self._older_results(), *(self._full_disk() if unfinished else [])])

    def tidy(self, status: Status) -> None:
        """Record what the dead could not, so that workers anywhere see the folder as this survey does."""
        for run, state, cause, attempt in status.standings:
            if attempt is not None and attempt.status == "finished":
                attempts.publish(self.out, run, attempt.folder)
            elif attempt is not None and attempt.status == "dead":
                run_folder.mark_unfinished(
                    attempt.folder, "interrupted" if state is State.CUT_SHORT else "failed", cause
                )
            elif attempt is None and state is State.FAILED and attempts.folder_of(self.out, run).exists():
                attempts.withdraw(self.out, run, cause or "")
        for cell in self._plan.cells:
            for number, found in attempts.listing(self.out / cell.folder).items():
                if DONE in found and len(found) > 1:
                    attempts.clear_superseded(self.out, Run(cell, number))

    def _standing(self, run: Run, found: list[int], jobs: Jobs) -> Standing:
        attempt = None
        if found and DONE not in found:
            attempt = Attempt.read(attempts.folder_of(self.out, run, max(found)), jobs.queue)
        # An attempt that is gone has been renamed since the listing.
        if DONE in found or (attempt is not None and not attempt.folder.exists()):
            return self._finished(run)
        if attempt is not None and attempt.status in ("finished", "running"):
            return Standing(run, State.DONE if attempt.status == "finished" else State.RUNNING, None, attempt)
        state, cause = (State.NOT_BEGUN, None) if attempt is None else _unfinished(attempt, jobs)
        owner = attempt and attempt.owner
        job = jobs.latest_for(run)
        if job is not None and jobs.is_queued(job):
            failed_in_it = state is State.FAILED and owner and owner.job == job
            state = state if failed_in_it else State.QUEUED
        elif job is not None and (attempt is None or jobs.is_later(job, attempt.folder)):
            failed, cause = jobs.why_not_begun(job)
            state = State.FAILED if failed else state
        return Standing(run, state, cause, attempt)

    def _finished(self, run: Run) -> Standing:
        if run.id not in self._done:
            folder = attempts.folder_of(self.out, run)
            needed = {run_folder.SUMMARY, *map(trace_name, range(run.cell.ranks))}
            with contextlib.suppress(OSError):
                needed -= set(os.listdir(folder))
            if needed:
                return Standing(run, State.FAILED, f"{min(needed)} is gone from its results")
            self._done.add(run.id)
        return Standing(run, State.DONE)

    def _older_results(self) -> list[str]:
        planned = {self.out / cell.folder for cell in self._plan.cells}
        older = sorted(folder for folder in self.out.glob("runs/*/*/") if folder not in planned)
        return [f"{len(older)} folders, such as {older[0]}, hold runs of earlier settings"] if older else []

    def _full_disk(self) -> list[str]:
        with contextlib.suppress(OSError):
            if shutil.disk_usage(self.out).free < NEARLY_FULL_BYTES:
                return [
                    f"the disk of {self.out} is full, so runs cannot be saved; make room, and run them again"
                ]
        return []


def _unfinished(attempt: Attempt, jobs: Jobs) -> tuple[State, str]:
    owner, summary = attempt.owner, attempt.summary
    job = owner and owner.job
    notice = job and jobs.cancellation(job)
    if attempt.status == "failed":
        return State.FAILED, summary.get("error") or "it failed"
    if attempt.status == "interrupted" or notice:
        if summary.get("signal") == "SIGUSR2":
            return State.CUT_SHORT, f"job {job} was about to reach its time limit, or to be preempted"
        signal = f"it was stopped by {summary['signal']}" if summary.get("signal") else None
        return State.CUT_SHORT, notice or summary.get("error") or signal or "its command was interrupted"
    where = f" on {owner.host}" if owner else ""
    return State.FAILED, f"a rank died or was killed{where}" + (jobs.last_words(job) if job else "")
