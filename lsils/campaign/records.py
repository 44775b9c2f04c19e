"""What the files in a results folder say about its jobs."""

import contextlib
import functools
import json
import re
import time
from collections.abc import Mapping
from pathlib import Path

from lsils.campaign.owner import OWNER, Queue
from lsils.campaign.plan import Run
from lsils.folders import replace_file

FOLDER = "slurm"
BEGAN, EXITED, CANCELLED = "began", "exit", "cancelled"
LOG_TAIL_BYTES = 16_384


def mark(out: Path, job: str, what: str) -> Path:
    return out / FOLDER / f"{job}.{what}"


def record(out: Path, runs_by_job: Mapping[str, list[Run]]) -> None:
    content = {job: [run.id for run in runs] for job, runs in runs_by_job.items()}
    replace_file(out / FOLDER / f"sent-{time.time_ns()}.json", json.dumps(content).encode())


class Jobs:
    def __init__(self, out: Path, queue: Queue) -> None:
        self._out, self.queue = out, queue
        self._job_of: dict[str, str] = {}
        self._sent_at: dict[str, float] = {}
        for path in sorted((out / FOLDER).glob("sent-*.json")):
            with contextlib.suppress(OSError, ValueError):
                for job, runs in json.loads(path.read_bytes()).items():
                    self._job_of.update(dict.fromkeys(runs, job))
                    self._sent_at[job] = path.stat().st_mtime
        # A job has many runs, and its files are read once for all.
        self.is_queued = functools.cache(self._is_queued)
        self.why_not_begun = functools.cache(self._why_not_begun)
        self._log = functools.cache(self._read_log)

    def latest_for(self, run: Run) -> str | None:
        return self._job_of.get(run.id) if self._job_of else None

    def is_later(self, job: str, attempt: Path) -> bool:
        """Whether the job was sent after the attempt's last sign of life, and never began."""
        with contextlib.suppress(OSError):
            return not self._has(job, BEGAN) and self._sent_at[job] > (attempt / OWNER).stat().st_mtime
        return False

    def cancellation(self, job: str) -> str | None:
        """SLURM's word on why it ended the job."""
        notices = re.findall(r"\*\*\* JOB \S+ ON \S+ (CANCELLED AT \S+.*?) \*\*\*", self._log(job))
        if not notices:
            return None
        _, _, reason = notices[-1].partition(" DUE TO ")
        return f"SLURM ended job {job}: {reason.lower()}" if reason else f"job {job} was cancelled"

    def last_words(self, job: str) -> str:
        lines = [
            line
            for line in self._log(job).splitlines()
            if line.strip() and not line.startswith("submitit INFO")
        ]
        ours = [line.removeprefix("error: ") for line in lines if line.startswith("error: ")]
        said = "\n".join(ours[-1:] or list(dict.fromkeys(lines))[-8:])
        return f" (job {job}; its logs are in {self._out / FOLDER})" + (f":\n{said}" if said else "")

    def _has(self, job: str, what: str) -> bool:
        return mark(self._out, job, what).exists()

    def _is_queued(self, job: str) -> bool:
        if self.queue is not None:
            return self.queue.get(job, "COMPLETING") != "COMPLETING"
        return not (self._has(job, EXITED) or self._has(job, CANCELLED) or self.cancellation(job))

    def _why_not_begun(self, job: str) -> tuple[bool, str | None]:
        """For a run that an ended job did not get to: whether that is a failure, and the cause."""
        if self._has(job, CANCELLED):
            return False, f"job {job} was cancelled"
        if notice := self.cancellation(job):
            return False, notice
        if self._has(job, BEGAN) and "\nerror: " not in f"\n{self._log(job)}":
            return False, f"job {job} ended before it got this far"
        if self._log(job) or self._has(job, EXITED):
            return True, f"the job could not run it{self.last_words(job)}"
        return False, (
            f"job {job} left no log in {self._out}: it was cancelled before its start, "
            "or the nodes cannot write there"
        )

    def _read_log(self, job: str) -> str:
        """The end of what the batch script, srun and rank 0 printed."""
        with contextlib.suppress(OSError), (self._out / FOLDER / f"{job}_0_log.out").open("rb") as log:
            log.seek(max(0, log.seek(0, 2) - LOG_TAIL_BYTES))
            return log.read().decode(errors="replace")
        return ""
