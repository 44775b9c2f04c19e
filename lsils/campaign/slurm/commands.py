"""SLURM's own commands. None needs accounting."""

import contextlib
import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

from lsils.campaign.owner import Queue
from lsils.campaign.plan import digest
from lsils.campaign.records import FOLDER
from lsils.errors import InputError, RunError

TIMEOUT_SECONDS = 120
_INHERITED = ("SLURM_", "SLURMD_", "SRUN_", "SQUEUE_", "SCANCEL_", "SINFO_", "SUBMITIT_", "PMI_", "PMIX_")
_HOW_TO_REACH_SLURM = ("SLURM_CONF", "SLURM_CONF_SERVER", "SLURM_JWT")


@contextlib.contextmanager
def outside_any_job() -> Iterator[None]:
    """Hide the variables of a job that this process runs in, which a new job would take for its own."""
    keys = [key for key in os.environ if key.startswith(_INHERITED) and key not in _HOW_TO_REACH_SLURM]
    hidden = {key: os.environ.pop(key) for key in keys}
    try:
        yield
    finally:
        os.environ.update(hidden)


def require(command: str) -> None:
    if shutil.which(command) is None:
        raise InputError(
            f"there is no {command} here: do this on the cluster's login node, with SLURM on the path"
        )


def _output(*command: str, with_errors: bool = False) -> str:
    require(command[0])
    try:
        with outside_any_job():
            done = subprocess.run(
                command, capture_output=True, text=True, errors="replace", timeout=TIMEOUT_SECONDS
            )
    except subprocess.TimeoutExpired:
        raise RunError(f"{command[0]} did not answer within {TIMEOUT_SECONDS} s") from None
    if done.returncode:
        raise RunError(f"{command[0]} failed: {done.stderr.strip()}")
    return done.stdout + done.stderr * with_errors


def job_name(out: Path) -> str:
    """It follows from the folder alone, so a job is found even if nothing recorded it."""
    return f"lsils-{digest(str(out.resolve()))[:10]}"


def queue(out: Path) -> dict[str, str]:
    """The states of this folder's jobs that have not ended."""
    listed = _output("squeue", "--all", "--array", "--noheader", f"--name={job_name(out)}", "--format=%i %T")
    return dict(line.split()[:2] for line in listed.splitlines() if line.strip())


def queue_if_known(out: Path) -> Queue:
    with contextlib.suppress(InputError, RunError):
        return queue(out) if (out / FOLDER).is_dir() else None
    return None


def cancel(jobs: list[str]) -> None:
    _output("scancel", "--quiet", *sorted({job.partition("_")[0] for job in jobs}))


def largest_array() -> int | None:
    with contextlib.suppress(InputError, RunError):
        limits = re.findall(
            r"(?:MaxArraySize\s*= |max_array_tasks=)(\d+)", _output("scontrol", "show", "config")
        )
        # 0 turns arrays off, and one job at a time is no array.
        return max(1, min(map(int, limits))) if limits else None
    return None


def mpi_plugins() -> list[str]:
    """Empty if srun does not tell."""
    with contextlib.suppress(InputError, RunError):
        listed = _output("srun", "--mpi=list", with_errors=True)
        return re.findall(r"\b(?:none|pmi2|pmix\w*|cray\w+|openmpi)\b", listed)
    return []


def node_count(partition: str | None) -> int:
    """Of the partition, or of the default one. 0 if there is none such."""
    rows = [line.split() for line in _output("sinfo", "--all", "--noheader", "--format=%P %D").splitlines()]
    wanted = (partition or "").split(",")
    return sum(
        int(nodes) for name, nodes in rows if (name.rstrip("*") in wanted if partition else "*" in name)
    )
