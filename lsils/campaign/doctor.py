"""`lsils doctor`: checks of an installation and of a cluster. Each failure's message holds its fix."""

import json
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from lsils.campaign.records import Jobs
from lsils.campaign.slurm import commands, job, submit
from lsils.campaign.slurm.cancel import cancel
from lsils.campaign.slurm.cluster import Cluster
from lsils.campaign.slurm.packing import SPARE_MINUTES
from lsils.campaign.slurm.script import python_command, script
from lsils.errors import InputError, RunError
from lsils.folders import user_cache
from lsils.formats import instances
from lsils.jit import cache
from lsils.parallel import launcher
from lsils.run.solve import solve
from lsils.version import __version__, source_checksum

ROOM_BYTES = 100 * 2**20


class Finding(NamedTuple):
    check: str
    ok: bool
    detail: str


def examine(cluster: Cluster | None, out: Path, patience: float) -> Iterator[Finding]:
    """Checks that depend on a failed one are left out."""
    yield _finding("compiled code", _cache)
    yield _finding("instances", _instances)
    yield (results := _finding("results folder", partial(_results, out)))
    if cluster is None or cluster.image is None:
        yield _finding("MPI on this machine", _mpi)
    if cluster is not None:
        yield (site := _finding("SLURM and the cluster file", partial(_site, cluster)))
        if site.ok and cluster.image is not None:
            yield _finding("image", partial(_image, cluster))
        if site.ok and results.ok:
            yield _finding("a job as one MPI world", partial(_probe, cluster, out, patience))


def _finding(name: str, check: Callable[[], str]) -> Finding:
    try:
        return Finding(name, True, check())
    except (InputError, RunError) as error:
        return Finding(name, False, str(error))


def _cache() -> str:
    if (folder := cache.folder()) is None:
        raise InputError(
            f"neither {user_cache()} nor the temporary folder can hold it, so every process compiles. "
            "Set LSILS_CACHE to a folder that you can write"
        )
    return f"cached in {folder}"


def _instances() -> str:
    *chosen, fallback = instances.search_folders()
    for folder in chosen:
        if not folder.is_dir():
            raise InputError(f"LSILS_INSTANCES names {folder}, which is no folder. Correct it, or unset it")
    return f"names are looked for in {', '.join(map(str, [*chosen, fallback]))}"


def _nearest_folder(out: Path) -> Path:
    return next(folder for folder in (out, *out.parents) if os.path.exists(folder))


def _results(out: Path) -> str:
    folder = _nearest_folder(out)
    try:
        with tempfile.TemporaryFile(dir=folder):
            free = shutil.disk_usage(folder).free
    except OSError as error:
        raise InputError(
            f"cannot write to {folder}: {error.strerror}. Choose another folder with --out"
        ) from None
    if free < ROOM_BYTES:
        raise InputError(
            f"{folder} has {free // 2**20} MB free. Make room, or choose another folder with --out"
        )
    return f"{folder} is writable, with {free / 2**30:,.1f} GB free"


def _mpi() -> str:
    real, simulated = (
        solve("uniform100.1", "pc-lsils", ranks=2, iterations=200, seed=1, transport=transport)
        for transport in ("mpi", "in-process")
    )
    if real.solution.tolist() != simulated.solution.tolist():
        raise RunError(
            "two MPI ranks gave another result than two in-process ones. Install lsils and MPI again"
        )
    return f"two ranks from {launcher.find_mpiexec()} solved a TSP together"


def _site(cluster: Cluster) -> str:
    submit.check_site(cluster)
    if not (nodes := commands.node_count(cluster.partition)):
        which = f"partition {cluster.partition!r}" if cluster.partition else "default partition"
        raise InputError(f"there is no {which}. Set `partition` to one that sinfo lists")
    return f"the partition has {nodes} nodes, and srun has --mpi={cluster.mpi}"


def _same_code(version: str, source: str, where: str) -> str:
    if (version, source) != (__version__, source_checksum()):
        raise InputError(
            f"{where} has lsils {version} (source {source}), but this is {__version__} "
            f"(source {source_checksum()}). Build the image again with `make sif`"
        )
    return f"{where} has the same lsils {version}"


def _image(cluster: Cluster) -> str:
    code = "import submitit, lsils.version as v; print(v.__version__, v.source_checksum())"
    command = [*python_command(cluster, None), "-c", code]
    if shutil.which(command[0]) is None:
        return f"there is no {cluster.apptainer} on this machine, so only the job can look into it"
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if done.returncode or len(done.stdout.split()) != 2:
        raise InputError(
            f"it cannot run lsils. Build it with `make sif`. It said: {done.stderr.strip()[-500:]}"
        )
    version, source = done.stdout.split()
    return _same_code(version, source, "the image")


def _probe(cluster: Cluster, out: Path, patience: float) -> str:
    # Two nodes where there are two: a world can form on one node and fail between them.
    spread = cluster.model_copy(
        update={"tasks_per_node": 1 if commands.node_count(cluster.partition) > 1 else 2}
    )
    folder = Path(tempfile.mkdtemp(prefix="lsils-doctor-", dir=_nearest_folder(out)))
    try:
        (sent,) = submit.send(script(spread, folder, 2, SPARE_MINUTES + 1), job.probe, [(str(folder), 2)])
    except InputError as error:
        shutil.rmtree(folder, ignore_errors=True)
        raise InputError(f"{error}\nCheck partition, account, qos and memory in the cluster file") from None
    deadline = time.monotonic() + patience
    try:
        while state := commands.queue(folder).get(sent):
            if time.monotonic() > deadline:
                raise RunError(
                    f"job {sent} was still {state.lower()} after {patience:g} s. Try a longer --timeout"
                )
            time.sleep(1)
    finally:
        cancel(folder)
    if not (folder / "probe.json").exists():
        raise RunError(
            f"{Jobs(folder, {}).why_not_begun(sent)[1]}\nCheck `mpi` and `setup` in the cluster file, "
            "and give --out a folder that the nodes share"
        )
    report = json.loads((folder / "probe.json").read_text())
    shutil.rmtree(folder, ignore_errors=True)
    code = _same_code(report["version"], report["source"], "the job")
    nodes = " and ".join(dict.fromkeys(report["nodes"]))
    return f"{report['ranks']} ranks on {nodes} solved a TSP together; {code}"
