"""What each rank of a job runs. Arguments are plain data, because an image has a Python of its own."""

import contextlib
import json
import os
import socket
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lsils.campaign import plan, records
from lsils.campaign.owner import Owner
from lsils.campaign.work import work
from lsils.errors import InputError, RunError
from lsils.parallel import environment
from lsils.parallel.inprocess import InProcessWorld
from lsils.parallel.mpi import MpiWorld
from lsils.parallel.world import World
from lsils.run.interrupts import IN_A_JOB, Interrupts
from lsils.run.solve import solve
from lsils.version import __version__, source_checksum

# Rank 0's log is the one that is read, and another rank's exit has it killed.
SECONDS_FOR_RANK_0 = 5


def job_id() -> str:
    """As squeue and submitit write it."""
    if "SLURM_ARRAY_TASK_ID" in os.environ:
        return f"{os.environ['SLURM_ARRAY_JOB_ID']}_{os.environ['SLURM_ARRAY_TASK_ID']}"
    return os.environ["SLURM_JOB_ID"]


@contextlib.contextmanager
def _world(ranks: int) -> Iterator[tuple[World, Interrupts]]:
    # These handlers replace submitit's, which would end a rank in mid-search. They stay to the end of the
    # process, since a signal may come twice.
    interrupts = Interrupts(patient=True, signals=IN_A_JOB).__enter__()
    try:
        with MpiWorld(ranks) if ranks > 1 else InProcessWorld(1) as world:
            yield world, interrupts
    except (InputError, RunError) as error:
        print(f"error: {error}", file=sys.stderr, flush=True)
        if environment.launched().rank:
            time.sleep(SECONDS_FOR_RANK_0)
        sys.exit(2)


def do_runs(out: str, version: str, runs: dict[str, Any]) -> None:
    folder, job, to_do = Path(out), job_id(), plan.unpacked(runs)
    owner = Owner.this_process(f"{job}.{os.environ.get('SLURM_RESTART_COUNT', 0)}", job, job)

    def begin() -> None:
        if version != __version__:
            raise InputError(
                f"the nodes run lsils {__version__}, but {version} sent the job; build the image again"
            )
        with contextlib.suppress(OSError):
            records.mark(folder, job, records.BEGAN).touch()

    with _world(to_do[0].cell.ranks) as (world, interrupts):
        world.from_leader(begin)
        work(folder, to_do, world, owner, interrupts)


def probe(out: str, ranks: int) -> None:
    """For `lsils doctor`: solve something as one world, and say who took part."""
    with _world(ranks) as (world, _):
        nodes = world.gather(os.environ.get("SLURMD_NODENAME") or socket.gethostname())
        result = solve("uniform100.1", "pc-lsils", iterations=200, seed=1)
        if world.leads:
            report = {
                "ranks": result.ranks,
                "nodes": nodes,
                "version": __version__,
                "source": source_checksum(),
            }
            Path(out, "probe.json").write_text(json.dumps(report))
