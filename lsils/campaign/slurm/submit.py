"""Sending a campaign's jobs, waiting for them, and cancelling them."""

import contextlib
import io
import os
import time
from collections.abc import Callable, Sequence
from typing import Any

import submitit

from lsils.campaign import plan, records
from lsils.campaign.planning import Planned
from lsils.campaign.slurm import commands, job, packing
from lsils.campaign.slurm.cluster import Cluster
from lsils.campaign.slurm.packing import Array
from lsils.campaign.slurm.script import Script, script
from lsils.campaign.status import State, Status, Survey
from lsils.errors import InputError, RunError
from lsils.version import __version__

USUAL_LARGEST_ARRAY = 1000


def arrays_to_send(status: Status, cluster: Cluster) -> list[Array]:
    runs = status.runs(State.FAILED, State.CUT_SHORT, State.NOT_BEGUN)
    limits = [limit for limit in (cluster.max_array_size, commands.largest_array()) if limit]
    return packing.arrays(runs, cluster, min(limits, default=USUAL_LARGEST_ARRAY))


def check_site(cluster: Cluster) -> None:
    """Refuse what would only fail after its wait in the queue."""
    for command in ("sbatch", "srun", "squeue"):
        commands.require(command)
    if cluster.image is not None and not os.path.exists(cluster.image):
        raise InputError(
            f"the image {cluster.image} does not exist. Build it with `make sif`, "
            "or leave `image` out of the cluster file to use this environment"
        )
    for bind in cluster.binds:
        if not os.path.exists(source := bind.partition(":")[0]):
            raise InputError(f"{source}, one of the cluster file's binds, does not exist")
    plugins = commands.mpi_plugins()
    if plugins and cluster.mpi not in plugins:
        raise InputError(
            f"this SLURM has no mpi = {cluster.mpi!r}. It has: {', '.join(plugins)}. MPICH needs pmi2"
        )


def send(batch: Script, function: Callable[..., None], calls: Sequence[tuple[Any, ...]]) -> list[str]:
    """One array, with a job for each call. Returns the jobs' ids."""
    executor = submitit.SlurmExecutor(batch.folder, python=batch.python)
    executor.update_parameters(**batch.parameters)
    try:
        # submitit echoes sbatch's complaint, which is in the exception too.
        with commands.outside_any_job(), contextlib.redirect_stderr(io.StringIO()):
            return [str(sent.job_id) for sent in executor.map_array(function, *zip(*calls, strict=True))]
    except submitit.core.utils.FailedJobError as error:
        raise InputError(f"SLURM refused the job: {str(error).strip()}") from None
    except OSError as error:
        raise InputError(f"cannot write to {batch.folder}: {error.strerror}") from None


def submit(planned: Planned, cluster: Cluster, tell: Callable[[Array, list[str]], None]) -> Status:
    """Send all that is neither done, running nor queued."""
    out, survey = planned.out, Survey(planned.out, planned.plan)
    check_site(cluster)
    status = survey.status(commands.queue(out))
    batches = [
        (array, script(cluster, out, array.ranks, array.minutes)) for array in arrays_to_send(status, cluster)
    ]
    planned.write()
    survey.tidy(status)
    for number, (array, batch) in enumerate(batches):
        try:
            jobs = send(
                batch, job.do_runs, [(str(out), __version__, plan.packed(runs)) for runs in array.jobs]
            )
        except InputError as error:
            rest = "\nThe jobs above were sent. Submitting again will send the rest." if number else ""
            raise InputError(f"{error}{rest}") from None
        try:
            records.record(out, dict(zip(jobs, array.jobs, strict=True)))
        except OSError as error:
            commands.cancel(jobs)
            raise InputError(f"cannot write to {batch.folder}: {error.strerror}") from None
        tell(array, jobs)
    return survey.status(commands.queue(out))


def wait(survey: Survey, show: Callable[[Status], None]) -> Status:
    """Until no job of the folder is left in the queue."""
    pause = 1.0
    while True:
        # A controller that is restarting is no reason to give up.
        with contextlib.suppress(RunError):
            queue = commands.queue(survey.out)
            show(status := survey.status(queue))
            if not queue:
                return status
        time.sleep(pause)
        pause = min(30, pause * 1.05)
