"""What the environment says about an MPI launcher, and what MPI needs in it. Nothing here starts MPI."""

import os
import socket
from importlib import metadata
from typing import NamedTuple

# For srun only the step's count tells: a batch script has SLURM_NTASKS too, but is one process.
# The innermost launcher comes first, as mpiexec may itself use srun.
_RANK_AND_SIZE = (
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("PMI_RANK", "PMI_SIZE"),
    ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
)
LAUNCHER_PREFIXES = ("PMI_", "PMIX_", "OMPI_COMM_WORLD_", "SLURM_STEP_NUM_")

# Between containers of a user other than root, MPICH may neither read another's memory nor its /proc.
_IN_A_CONTAINER = {"UCX_POSIX_USE_PROC_LINK": "n", "UCX_TLS": "^cma", "MPIR_CVAR_CH4_CMA_ENABLE": "0"}
# MPICH 5.0's UCX module sends srun a node's address with the heap behind it. When that overflows SLURM's
# line of 1,024 bytes, the job dies. Left alone, OFI would pick its deprecated `sockets` provider.
_BETWEEN_NODES = {"MPIR_CVAR_CH4_NETMOD": "ofi", "FI_PROVIDER": "tcp"}


class Launched(NamedTuple):
    rank: int
    size: int


def launched() -> Launched:
    """This process's place among those that mpiexec or srun started; 0 of 1 without either."""
    for rank, size in _RANK_AND_SIZE:
        if os.environ.get(rank, "").isdecimal() and os.environ.get(size, "").isdecimal():
            return Launched(int(os.environ[rank]), int(os.environ[size]))
    return Launched(0, 1)


def joins_world(ranks: int | None, transport: str) -> bool:
    """Whether this process is one rank of a world that mpiexec or srun started, and not on its own."""
    return launched().size > 1 and ranks != 1 and transport == "mpi"


def mpi_defaults() -> dict[str, str]:
    """Variables to set before MPI starts, unless the user has."""
    defaults = {"UCX_DEBUG_SIGNO": "0"}  # or UCX takes SIGHUP for itself
    if "APPTAINER_CONTAINER" in os.environ or "SINGULARITY_CONTAINER" in os.environ:
        defaults |= _IN_A_CONTAINER
    if os.environ.get("SLURM_STEP_NUM_NODES", "1") != "1" and _uses_the_mpich_wheel():
        defaults |= _BETWEEN_NODES
        # Whoever kept UCX to one interface wants the same of TCP.
        if (device := os.environ.get("UCX_NET_DEVICES", "")) in dict(socket.if_nameindex()).values():
            defaults["FI_TCP_IFACE"] = device
    return defaults


def _uses_the_mpich_wheel() -> bool:
    return "MPI4PY_LIBMPI" not in os.environ and any(metadata.distributions(name="mpich"))
