"""Who holds a run, and whether they still live. It needs no file locks, which cluster disks may lack."""

import contextlib
import json
import os
import socket
import threading
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self

OWNER = "owner.json"
HEARTBEAT_SECONDS, DEAD_AFTER_SECONDS = 10, 60

# The states of a campaign's SLURM jobs by id, where squeue can be asked.
Queue = Mapping[str, str] | None


def _machine() -> str | None:
    """The same for two processes exactly if each can see the other by its pid."""
    with contextlib.suppress(OSError):
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip() + os.readlink("/proc/self/ns/pid")
    return None


def _start_time(pid: int) -> str | None:
    """It tells a process from a later one with its pid. None if it has ended."""
    with contextlib.suppress(OSError):
        state, *fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        return None if state in "ZX" else fields[18]
    return None


@dataclass(frozen=True)
class Owner:
    command: str  # what started the worker: one `lsils run`, or one start of a job
    worker: str
    job: str | None
    host: str
    machine: str | None
    user: int
    pid: int
    started: str | None

    @classmethod
    def this_process(cls, command: str, worker: str, job: str | None) -> Self:
        pid = os.getpid()
        return cls(command, worker, job, socket.gethostname(), _machine(), os.getuid(), pid, _start_time(pid))

    @classmethod
    def of(cls, folder: Path) -> Self | None:
        with contextlib.suppress(OSError, ValueError, TypeError):
            return cls(**json.loads((folder / OWNER).read_bytes()))
        return None

    def write(self, folder: Path) -> None:
        (folder / OWNER).write_text(json.dumps(vars(self)))

    def is_alive(self, folder: Path, queue: Queue) -> bool:
        if self.machine is not None and (self.machine, self.user) == (_machine(), os.getuid()):
            return _start_time(self.pid) == self.started
        if self.job is not None and queue is not None:
            return queue.get(self.job, "PENDING") != "PENDING"
        with contextlib.suppress(OSError):
            return time.time() - (folder / OWNER).stat().st_mtime < DEAD_AFTER_SECONDS
        return False


@contextlib.contextmanager
def heartbeat(folder: Path) -> Iterator[None]:
    """Show other machines that the owner lives."""
    ended = threading.Event()

    def beat() -> None:
        while not ended.wait(HEARTBEAT_SECONDS):
            with contextlib.suppress(OSError):
                os.utime(folder / OWNER)

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        ended.set()
