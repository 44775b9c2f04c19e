"""The batch script: what submitit is told, as a pure function of the cluster file."""

import math
import os
import shlex
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from submitit.slurm.slurm import _make_sbatch_string

from lsils.campaign import records
from lsils.campaign.slurm import commands
from lsils.campaign.slurm.cluster import Cluster
from lsils.errors import InputError

WARNING_SECONDS = 30


@dataclass(frozen=True)
class Script:
    folder: Path
    python: str
    parameters: dict[str, Any]

    def text(self, jobs: int) -> str:
        """What submitit will hand to sbatch. Its executor cannot say without SLURM, or without writing."""
        command = f"{self.python} -u -m submitit.core._submit {shlex.quote(str(self.folder))}"
        count = jobs if jobs > 1 else None
        return str(_make_sbatch_string(command, self.folder, map_count=count, **self.parameters))


def python_command(cluster: Cluster, out: Path | None) -> list[str]:
    """Python as the nodes start it. Its flags keep a checkout or a user's package from shadowing lsils."""
    if cluster.image is None:
        return [sys.executable, "-P"]
    binds = [word for bind in cluster.binds for word in ("--bind", bind)]
    if out is not None:
        # --bind would split the path at a comma or a colon. This is CSV.
        fields = (f'"{key}={str(out).replace(chr(34), 2 * chr(34))}"' for key in ("source", "destination"))
        binds += ["--mount", ",".join(["type=bind", *fields])]
    return [os.path.expanduser(cluster.apptainer), "exec", *binds, cluster.image, "python", "-I"]


def script(cluster: Cluster, out: Path, ranks: int, minutes: int) -> Script:
    if bad := [character for character in str(out) if character in "%\\" or not character.isprintable()]:
        raise InputError(
            f"SLURM cannot write logs to a path with {bad[0]!r} in it: {out}. Choose another folder"
        )
    folder = out / records.FOLDER
    layout: dict[str, Any] = {"ntasks": ranks, "nodes": f"1-{ranks}" if ranks > 1 else 1}
    if cluster.tasks_per_node is not None:
        nodes = math.ceil(ranks / cluster.tasks_per_node)
        layout.update({"nodes": nodes, "ntasks-per-node": math.ceil(ranks / nodes)})
    extra = {name: value for name, value in cluster.sbatch.items() if value is not False}
    job = '"${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}"'
    parameters = {
        "job_name": commands.job_name(out),
        "time": minutes,
        "partition": cluster.partition,
        "account": cluster.account,
        "qos": cluster.qos,
        "constraint": cluster.constraint,
        "mem_per_cpu": cluster.memory,
        "cpus_per_task": 1,
        "wckey": None,
        "array_parallelism": cluster.max_running,
        "signal_delay_s": WARNING_SECONDS,
        "stderr_to_stdout": True,
        "additional_parameters": {**extra, **layout, "chdir": str(out)},
        "setup": [
            # With no accounting, this file is all that tells of the job's end.
            f"exit_file={shlex.quote(str(folder))}/{job}.{records.EXITED}",
            'rm -f "$exit_file"',
            "trap 'echo $? >\"$exit_file\"' EXIT",
            "export OPENBLAS_NUM_THREADS=1",
            *cluster.setup,
        ],
        "srun_args": [f"--mpi={cluster.mpi}", "--kill-on-bad-exit=1"],
    }
    return Script(folder, shlex.join(python_command(cluster, out)), parameters)
