"""Runs into jobs, and jobs into arrays."""

import math
from dataclasses import dataclass

from lsils.campaign.plan import Run
from lsils.campaign.slurm.cluster import Cluster
from lsils.errors import InputError

# Starting and compiling, and SLURM's warning of the limit, which comes up to 90 s before it.
SPARE_MINUTES = 4
SECONDS_BETWEEN_RUNS = 2
# A CPU second takes a little over a second. The time of an iteration is only a rough figure.
MARGIN_ON_TIME, MARGIN_ON_ESTIMATES = 1.15, 3


@dataclass(frozen=True)
class Array:
    ranks: int
    minutes: int
    jobs: list[list[Run]]


def wall_seconds(run: Run, cluster: Cluster) -> float:
    cell = run.cell
    search = min(
        MARGIN_ON_ESTIMATES * cell.search_seconds, MARGIN_ON_TIME * (cell.budget["time"] or math.inf)
    )
    return cluster.slowdown * (search + MARGIN_ON_ESTIMATES * cell.preparation_seconds + SECONDS_BETWEEN_RUNS)


def arrays(runs: list[Run], cluster: Cluster, largest_array: int) -> list[Array]:
    limit = cluster.wall_minutes or cluster.max_minutes
    room = 60 * min(cluster.job_minutes, (limit or math.inf) - SPARE_MINUTES)
    packed = []
    for ranks in sorted({run.cell.ranks for run in runs}, reverse=True):
        jobs = _jobs([run for run in runs if run.cell.ranks == ranks], cluster, room)
        # An array has one wall time, so jobs of like length go together.
        jobs.sort(key=lambda job: -_minutes(job, cluster))
        for first in range(0, len(jobs), largest_array):
            minutes = cluster.wall_minutes or _minutes(jobs[first], cluster)
            if cluster.max_minutes is not None and minutes > cluster.max_minutes:
                raise InputError(
                    f"{jobs[first][0]} needs a job of {minutes} minutes, but max_minutes is "
                    f"{cluster.max_minutes}; cut the budget, or choose another partition"
                )
            packed.append(Array(ranks, minutes, jobs[first : first + largest_array]))
    return packed


def _jobs(runs: list[Run], cluster: Cluster, room: float) -> list[list[Run]]:
    jobs: list[list[Run]] = []
    used = math.inf
    for run in runs:
        seconds = wall_seconds(run, cluster)
        if used + seconds > room:
            jobs.append([])
            used = 0
        jobs[-1].append(run)
        used += seconds
    return jobs


def _minutes(job: list[Run], cluster: Cluster) -> int:
    return SPARE_MINUTES + math.ceil(sum(wall_seconds(run, cluster) for run in job) / 60)
