"""A run's progress over all its ranks, in one small file that spares a reader their traces."""

import contextlib
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lsils.folders import replace_file
from lsils.traces import files
from lsils.traces.schema import TABLES, trace_paths

CURVE = "curve.npy"
AXES = ("seconds", "iteration")
Rows = NDArray[Any]


def front(rows: Rows, axis: str, sense: str) -> NDArray[np.intp]:
    """The rows that are the best so far along the axis, in its order."""
    costs = rows["value"] if sense == "min" else -rows["value"]
    order = np.lexsort((costs, rows[axis]))
    best_so_far = np.minimum.accumulate(costs[order])
    return order[np.diff(best_so_far, prepend=np.inf) < 0]


def merged(improvements: Sequence[Any], sense: str) -> Rows:
    """Those of the ranks' improvements that were the run's best, by the clock or by iterations."""
    rows = np.concatenate([np.array(table, TABLES["improvements"]) for table in improvements])
    return rows[np.union1d(*(front(rows, axis, sense) for axis in AXES))]


def write(run_dir: Path, rows: Rows) -> None:
    content = io.BytesIO()
    np.save(content, rows)
    with contextlib.suppress(OSError):  # The traces hold the same.
        replace_file(run_dir / CURVE, content.getvalue(), durable=False)


def read(run_dir: Path, sense: str) -> Rows:
    with contextlib.suppress(OSError, ValueError, EOFError, SyntaxError):
        rows = np.load(run_dir / CURVE)
        if rows.dtype == TABLES["improvements"] and len(rows):
            return rows
    return merged([files.read(path).datasets["improvements"] for path in trace_paths(run_dir)], sense)
