"""How a run gets done exactly once.

Work on run 7 goes on in `007.try1`, `007.try2`, …, and a finished attempt is renamed to `007`. Both the
claim and that last step are a rename onto a name that must be free, which only one process can win. A
dead owner leaves nothing to unlock: the next attempt simply takes the next name. And an owner who was
wrongly taken for dead writes only to its own folder.
"""

import contextlib
import os
import re
import secrets
import shutil
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from lsils.campaign.owner import Owner, Queue
from lsils.campaign.plan import Run
from lsils.traces import run_folder

_NAME = re.compile(r"(\d+)(?:\.try(\d+))?")
DONE = 0  # in place of an attempt's number


def listing(cell_folder: Path) -> dict[int, list[int]]:
    """For each run's number, the numbers of its attempts."""
    found = defaultdict(list)
    with contextlib.suppress(FileNotFoundError):
        for match in filter(None, map(_NAME.fullmatch, os.listdir(cell_folder))):
            found[int(match[1])].append(int(match[2] or DONE))
    return found


def folder_of(out: Path, run: Run, attempt: int = DONE) -> Path:
    return out / run.cell.folder / (run.name if attempt == DONE else f"{run.name}.try{attempt}")


@dataclass(frozen=True)
class Attempt:
    folder: Path
    owner: Owner | None
    summary: dict[str, Any]
    status: str  # the summary's, or "dead" if that says "running" in vain

    @classmethod
    def read(cls, folder: Path, queue: Queue = None) -> Self:
        owner = Owner.of(folder)
        # In this order, an owner that finishes and exits meanwhile is not taken for dead.
        is_alive = owner is not None and owner.is_alive(folder, queue)
        summary = run_folder.read_summary(folder)
        status = summary.get("status", "running")
        return cls(folder, owner, summary, "dead" if status == "running" and not is_alive else status)

    def failed_under(self, command: str) -> bool:
        """A command tries each run once; only the next one tries a failed run again."""
        return self.status in ("failed", "dead") and self.owner is not None and self.owner.command == command


def claim(out: Path, run: Run, owner: Owner) -> Path | None:
    """A new attempt's folder, or None if the run is done, is somebody else's, or has just failed."""
    done = folder_of(out, run)
    if done.exists():
        return None
    latest = max(listing(done.parent).get(run.number, [DONE]))
    if latest != DONE:
        previous = Attempt.read(folder_of(out, run, latest))
        if previous.status == "finished":
            publish(out, run, previous.folder)
            return None
        # A requeued job knows that its earlier self is gone, on whatever node that was.
        was_this_job = (
            owner.job is not None and previous.owner is not None and previous.owner.job == owner.job
        )
        if previous.failed_under(owner.command) or (previous.status == "running" and not was_this_job):
            return None
    folder, draft = folder_of(out, run, latest + 1), done.with_name(f".{run.name}.{secrets.token_hex(4)}")
    try:
        draft.mkdir(parents=True)
        owner.write(draft)
        draft.rename(folder)
    except OSError:
        shutil.rmtree(draft, ignore_errors=True)
        if folder.exists() or done.exists():
            return None
        raise
    if done.exists():  # Its name was free only because the run has been finished since.
        shutil.rmtree(folder, ignore_errors=True)
        return None
    return folder


def publish(out: Path, run: Run, folder: Path) -> None:
    """Make a finished attempt the run's result, and clear away the attempts that it supersedes."""
    done = folder_of(out, run)
    try:
        folder.rename(done)
    except OSError:
        if not done.exists():
            raise
    clear_superseded(out, run)


def clear_superseded(out: Path, run: Run) -> None:
    done = folder_of(out, run)
    for leftover in (*done.parent.glob(f"{run.name}.try*"), *done.parent.glob(f".{run.name}.*")):
        shutil.rmtree(leftover, ignore_errors=True)


def withdraw(out: Path, run: Run, cause: str) -> None:
    """Turn a result that has lost files back into a failed attempt."""
    folder = folder_of(out, run, 1 + max(listing(out / run.cell.folder)[run.number]))
    with contextlib.suppress(FileNotFoundError):
        run_folder.mark_unfinished(folder_of(out, run), "failed", cause)
        folder_of(out, run).rename(folder)
