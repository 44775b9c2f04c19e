"""A run's folder as a whole: claiming it, and its summary `run.json`."""

import contextlib
import json
from pathlib import Path
from typing import Any

from lsils.errors import InputError
from lsils.folders import replace_file
from lsils.traces import files
from lsils.traces.schema import FORMAT_VERSION, trace_paths

SUMMARY = "run.json"


def _encoded(summary: dict[str, Any]) -> bytes:
    return json.dumps({"format_version": FORMAT_VERSION, **summary}, indent=1).encode() + b"\n"


def claim(run_dir: Path, summary: dict[str, Any]) -> None:
    """Make the folder this run's. Of two runs that want it, one is refused: results are never overwritten."""
    taken = InputError(
        f"{run_dir} holds a run already; choose another folder, or delete this one. (If srun or mpiexec "
        "started this command, its processes did not find each other: leave out Apptainer's --cleanenv.)"
    )
    try:
        run_dir.mkdir(parents=True, exist_ok=True)
        if trace_paths(run_dir) or any(run_dir.glob("solution.t*")):
            raise taken
        (run_dir / SUMMARY).touch(exist_ok=False)
    except OSError as error:
        if isinstance(error, FileExistsError) and run_dir.is_dir():
            raise taken from None
        reason = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot write results to {run_dir}: {reason}") from None
    try:
        write_summary(run_dir, {"status": "running", **summary})
    except OSError as error:
        (run_dir / SUMMARY).unlink()
        raise InputError(f"cannot write results to {run_dir}: {error.strerror}") from None


def write_summary(run_dir: Path, summary: dict[str, Any]) -> None:
    replace_file(run_dir / SUMMARY, _encoded(summary))


def read_summary(run_dir: Path) -> dict[str, Any]:
    """Empty where there is none yet."""
    try:
        summary = json.loads((run_dir / SUMMARY).read_bytes())
    except (OSError, ValueError):
        return {}
    return summary if isinstance(summary, dict) else {}


def release(run_dir: Path) -> bool:
    """Give up the claim of a run that never began. False if it did begin."""
    if trace_paths(run_dir):
        return False
    with contextlib.suppress(OSError):
        (run_dir / SUMMARY).unlink()
    return True


def mark_unfinished(run_dir: Path, status: str, error: str | None) -> None:
    """Record how a run ended whose ranks could not, as far as the disk allows."""
    mark = {"status": status, "ending": status, "error": error}
    for path in trace_paths(run_dir):
        with contextlib.suppress(OSError, InputError):
            trace = files.read(path)
            if trace.attributes["status"] != "finished":
                trace.attributes.update(mark)
                files.write(path, trace)
    with contextlib.suppress(OSError):
        write_summary(run_dir, {**read_summary(run_dir), **mark})
    for leftover in run_dir.glob(".rank-*.tmp"):
        with contextlib.suppress(OSError):
            leftover.unlink()
