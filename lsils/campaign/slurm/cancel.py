"""Ending one results folder's jobs."""

import contextlib
import time
from pathlib import Path

from lsils.campaign import records
from lsils.campaign.slurm import commands

PATIENCE_SECONDS = 120


def cancel(out: Path) -> list[str]:
    """Returns the jobs, once they have saved and left the queue: a submission may follow at once."""
    jobs = list(commands.queue(out))
    if jobs:
        commands.cancel(jobs)
    for job in jobs:
        with contextlib.suppress(OSError):
            records.mark(out, job, records.CANCELLED).touch()
    deadline = time.monotonic() + PATIENCE_SECONDS
    while jobs and commands.queue(out).keys() & jobs and time.monotonic() < deadline:
        time.sleep(1)
    return jobs
