"""Results for other tools: tidy CSV, and IOHprofiler's format."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

from lsils.analysis import text_tables
from lsils.analysis.results import AXES, Group, Results, Steps
from lsils.folders import replace_file, slug

IOH_VERSION = "0.3.18"
# IOHprofiler counts whole evaluations from 1, so a budget b is written as 1 + b in these units.
IOH_UNITS = {"iterations": (1, "iterations"), "seconds": (1000, "CPU milliseconds")}


def tidy_csv(results: Results, folder: Path) -> None:
    steps = [
        (group.instance, group.algorithm, number, axis, *step)
        for group in results.groups
        for axis in AXES
        for number, run in zip(group.numbers, group.along(axis), strict=True)
        for step in zip(
            run.starts.tolist(), run.values.tolist(), group.excess(run.values).tolist(), strict=True
        )
    ]
    columns = ["instance", "algorithm", "run", "axis", "budget", "value", "excess"]
    folder.mkdir(parents=True, exist_ok=True)
    written = {
        "runs": results.runs,
        "improvements": pd.DataFrame(steps, columns=columns),
        "landscapes": results.landscapes,
    }
    for name, table in written.items():
        if len(table):
            replace_file(folder / f"{name}.csv", text_tables.csv(table).encode(errors="replace"))


def ioh(results: Results, folder: Path, axis: str) -> None:
    """A folder for each algorithm, in which each instance is a function."""
    sizes = results.runs.groupby("instance")["size"].max()
    for group in results.groups:
        function = results.instances.index(group.instance) + 1
        stem, size = f"f{function}_{slug(group.instance)}", int(sizes[group.instance])
        home = folder / f"{results.algorithms.index(group.algorithm) + 1}-{slug(group.algorithm)}"
        data = f"data_{stem}/IOHprofiler_f{function}_DIM{size}.dat"
        runs = [_evaluations(steps, IOH_UNITS[axis][0]) for steps in group.along(axis)]
        (home / data).parent.mkdir(parents=True, exist_ok=True)
        lines = [
            line
            for run in runs
            for line in ("evaluations raw_y", *(f"{count} {value!r}" for count, value in run.items()))
        ]
        replace_file(home / data, "\n".join([*lines, ""]).encode(), durable=False)
        meta = _meta(
            group, function, axis, {"dimension": size, "path": data, "runs": list(map(_run_entry, runs))}
        )
        replace_file(home / f"IOHprofiler_{stem}.json", json.dumps(meta, indent=1).encode(), durable=False)


def _evaluations(steps: Steps, per_unit: int) -> dict[int, float]:
    counts = 1 + np.ceil(np.append(steps.starts, steps.end) * per_unit).astype(int)
    # Of several steps within one count, the last is the best.
    return dict(zip(counts.tolist(), [*steps.values.tolist(), float(steps.values[-1])], strict=True))


def _run_entry(run: dict[int, float]) -> dict[str, object]:
    best = run[max(run)]
    first = min(count for count, value in run.items() if value == best)
    return {"instance": 1, "evals": max(run), "best": {"evals": first, "y": best, "x": []}}


def _meta(group: Group, function: int, axis: str, scenario: dict[str, object]) -> dict[str, object]:
    return {
        "version": IOH_VERSION,
        "suite": "lsils",
        "function_id": function,
        "function_name": group.instance,
        "maximization": group.sign < 0,
        "algorithm": {"name": group.algorithm, "info": f"evaluations are 1 + {IOH_UNITS[axis][1]} per rank"},
        "attributes": ["evaluations", "raw_y"],
        "scenarios": [scenario],
    }
