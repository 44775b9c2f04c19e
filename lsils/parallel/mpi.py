"""Ranks as MPI processes.

MPI's waiting calls spin at full speed, which would eat a CPU-time budget and the other ranks' cores.
So every call here is non-blocking, and waiting is sleeping.
"""

import contextlib
import os
import pickle
import re
import struct
import sys
import traceback
from collections import deque
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from lsils import installation
from lsils.errors import InputError
from lsils.parallel.environment import mpi_defaults
from lsils.parallel.world import Nap, T, World
from lsils.search.budget import Ending
from lsils.search.neighbourhood import Message

TESTS_BETWEEN_NAPS = 16

_HEADER = struct.Struct("<dq8s")  # cost, ending, and the solution's dtype if one follows
_ENDINGS = (None, *Ending)


def install_hint() -> str:
    return f"Run {installation.command_for('mpich')}. Or load your site's MPI. Or use --transport in-process"


def _library() -> Any:
    for key, value in mpi_defaults().items():
        os.environ.setdefault(key, value)
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise InputError(f"MPI cannot be loaded ({str(error).splitlines()[0]}). {install_hint()}") from None
    return MPI


def _unlink_shared_memory() -> None:
    """Take the name from MPICH's shared memory, now that every rank has it open.

    A killed run would leave the file behind, and a later run that draws the same name could not start.
    """
    with contextlib.suppress(OSError):
        for path in set(
            re.findall(r"/dev/shm/mpich_shm_\w+$", Path("/proc/self/maps").read_text(), re.MULTILINE)
        ):
            os.unlink(path)


def _wait(request: Any) -> None:
    nap = Nap()
    # A collective advances only one step a call, and a nap after each step would add up.
    while not any(request.Test() for _ in range(TESTS_BETWEEN_NAPS)):
        nap()


class MpiTransport:
    """A receive stays posted for each neighbour that may still send: probing can miss a message."""

    def __init__(self, mpi: Any, comm: Any, neighbours: Sequence[int], solution_bytes: int) -> None:
        self.neighbours, self._comm, self._status = neighbours, comm, mpi.Status()
        self._sends: dict[int, deque[Any]] = {neighbour: deque() for neighbour in neighbours}
        self._buffers = {neighbour: bytearray(_HEADER.size + solution_bytes) for neighbour in neighbours}
        self._receives: dict[int, Any] = {}

    def send(self, neighbour: int, message: Message) -> None:
        cost, solution, ending = message
        dtype, body = (b"", b"") if solution is None else (solution.dtype.str.encode(), solution.tobytes())
        # The request keeps its buffer alive.
        request = self._comm.Isend(_HEADER.pack(cost, _ENDINGS.index(ending), dtype) + body, neighbour)
        self._sends[neighbour].append(request)
        self.is_sending(neighbour)

    def receive(self, neighbour: int) -> Message | None:
        buffer = self._buffers[neighbour]
        if neighbour not in self._receives:
            # Not before: a run that never began must leave no receive to take the next run's messages.
            self._receives[neighbour] = self._comm.Irecv(buffer, neighbour)
        if not self._receives[neighbour].Test(self._status):
            return None
        cost, ending, dtype = _HEADER.unpack_from(buffer)
        body = buffer[_HEADER.size : self._status.Get_count()]
        solution = np.frombuffer(body, dtype.rstrip(b"\0").decode()) if body else None
        if not ending:
            self._receives[neighbour] = self._comm.Irecv(buffer, neighbour)
        return Message(cost, solution, _ENDINGS[ending])

    def is_sending(self, neighbour: int) -> bool:
        sends = self._sends[neighbour]
        while sends and sends[0].Test():
            sends.popleft()
        return bool(sends)


class MpiWorld(World):
    name = "mpi"

    def __init__(self, expected_size: int) -> None:
        self._mpi = _library()
        world = self._mpi.COMM_WORLD
        if world.size != expected_size:
            vendor, version = self._mpi.get_vendor()
            raise InputError(
                f"{expected_size} processes were started, but this one is rank {world.rank} of {world.size}: "
                f"the launcher and the MPI library ({vendor} {'.'.join(map(str, version))}) do not match. "
                "With srun, try --mpi=pmi2 for MPICH or --mpi=pmix for Open MPI (see srun --mpi=list), and "
                "leave out Apptainer's --cleanenv. With mpiexec, use the one that came with this library"
            )
        self.size, self.local_ranks = world.size, (world.rank,)
        # A communicator of its own keeps these messages apart from a user's.
        self._comm, request = world.Idup()
        _wait(request)
        _wait(self._comm.Ibarrier())
        _unlink_shared_memory()

    def transport(self, rank: int, neighbours: Sequence[int], solution_bytes: int) -> MpiTransport:
        return MpiTransport(self._mpi, self._comm, neighbours, solution_bytes)

    def gather(self, item: T) -> list[T]:
        own = pickle.dumps(item)
        sizes = np.zeros(self.size, np.int64)
        _wait(self._comm.Iallgather(np.array([len(own)], np.int64), sizes))
        joined = bytearray(int(sizes.sum()))
        _wait(self._comm.Iallgatherv([own, self._mpi.BYTE], [joined, sizes.tolist(), self._mpi.BYTE]))
        return [
            pickle.loads(joined[end - size : end]) for size, end in zip(sizes, sizes.cumsum(), strict=True)
        ]

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if error is None or error is self.shared_error:
            self._comm.Free()
            return
        # The other ranks know nothing of this, and would wait for ever.
        traceback.print_exception(error)
        sys.stderr.flush()
        self._mpi.COMM_WORLD.Abort(130 if isinstance(error, KeyboardInterrupt) else 1)
