"""Run folders with chosen curves, for cases small enough to work out in the test."""

import itertools
from pathlib import Path

import numpy as np

from lsils.traces import files, run_folder
from lsils.traces.schema import TABLES, Trace, trace_path

_numbers = itertools.count()


def add_run(algorithm, *ranks, instance="a", folder="results", sense="min", best_known=100, time=10, **more):
    """Each rank is a list of (seconds, iteration, value), or just a final value."""
    ranks = [[(0, 0, rank)] if np.isscalar(rank) else rank for rank in ranks]
    run_dir = Path(folder, f"{next(_numbers):06d}")
    run_dir.mkdir(parents=True)
    for rank, rows in enumerate(ranks):
        files.write(
            trace_path(run_dir, rank), Trace({}, {"improvements": np.array(rows, TABLES["improvements"])})
        )
    told = {"status": "finished", "problem": "tsp", "instance": instance, "checksum": instance, "size": 9}
    told |= {"sense": sense, "best_known": best_known, "algorithm": algorithm, "ranks": len(ranks), "seed": 1}
    told |= {"best": {"min": min, "max": max}[sense](rows[-1][2] for rows in ranks), "seconds_to_best": 0}
    told |= {
        "parameters": {"time": time, "iterations": None},
        "seconds": time,
        "iterations": 100 * len(ranks),
    }
    run_folder.write_summary(run_dir, told | more)
    return run_dir


def add_runs(algorithm, values, **settings):
    return [add_run(algorithm, float(value), **settings) for value in values]
