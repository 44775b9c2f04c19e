"""The names and types in a trace."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

FORMAT_VERSION = 1

_WHEN = [("seconds", "<f8"), ("iteration", "<i8")]
TABLES = {
    "improvements": np.dtype([*_WHEN, ("value", "<f8")]),
    "arrivals": np.dtype([*_WHEN, ("source", "<i4"), ("value", "<f8"), ("adopted", "?")]),
    "samples": np.dtype(
        [
            *_WHEN,
            *[(name, "<f8") for name in ("current", "smoothed", "best", "elite")],
            ("elite_rank", "<i4"),
            ("lambda", "<f8"),
            ("sent", "<i8"),
            ("received", "<i8"),
        ]
    ),
}

LANDSCAPE = "landscape.h5"
LANDSCAPE_TABLE = np.dtype(
    [
        ("lambda", "<f8"),
        ("repeat", "<i8"),
        ("elite_value", "<f8"),
        *[(name, "<i8") for name in ("moves", "local_optima", "perturbations", "escapes")],
    ]
)


@dataclass
class Trace:
    """A file's root attributes and datasets. An attribute whose value is None is left out."""

    attributes: dict[str, Any]
    datasets: dict[str, NDArray[Any]] = field(default_factory=dict)


def trace_name(rank: int) -> str:
    return f"rank-{rank:04d}.h5"


def trace_path(run_dir: Path, rank: int) -> Path:
    return run_dir / trace_name(rank)


def trace_paths(run_dir: Path) -> list[Path]:
    return sorted(run_dir.glob("rank-*.h5"), key=lambda path: (len(path.name), path.name))
