"""Excess over time, and the share of targets reached."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from lsils import checks
from lsils.analysis.results import Floats, Group, Results

POINTS = 100
CENTRES = {"mean": "95% confidence band", "median": "band between the quartiles"}
# Four to a factor of ten, from 10% down to 0.01%, and the reference value itself.
TARGETS = (*np.logspace(-1, -4, 13).tolist(), 0.0)


def _end(groups: Sequence[Group], axis: str) -> float:
    return max(steps.end for group in groups for steps in group.along(axis))


def _grid(groups: Sequence[Group], axis: str, log: bool) -> Floats:
    """From about the end of the first descent, before which a run is still a random solution."""
    end = max(_end(groups, axis), 1e-6 if axis == "seconds" else 1)
    first = 1.0
    if axis == "seconds":
        # By iterations the first step is the value after the opening descents.
        opened = [
            run["seconds"].starts[
                np.argmax(group.sign * (run["seconds"].values - run["iterations"].values[0]) <= 0)
            ]
            for group in groups
            for run in group.steps
        ]
        first = float(np.clip(max(opened), end * 1e-6, end / 2))
    points = np.geomspace(first, end, POINTS) if log else np.linspace(first, end, POINTS)
    return np.unique(np.rint(points)) if axis == "iterations" else points


def curves(
    results: Results,
    *,
    axis: str = "seconds",
    centre: str = "mean",
    at: ArrayLike | None = None,
    log: bool = True,
) -> pd.DataFrame:
    """The runs' excess with a band, at the budgets `at` or at a hundred, spaced by `log` or evenly.

    A parallel run is the best of its ranks at each moment. A run that ended early keeps its last value, and
    by default an algorithm's curve ends with its longest run.
    """
    checks.one_of("centre", centre, CENTRES)
    tables = []
    for groups in results.by_instance():
        grid = _grid(groups, axis, log) if at is None else np.atleast_1d(np.asarray(at, float))
        for group in groups:
            end = max(_end([group], axis), grid[0])
            budgets = np.append(grid[grid < end], end) if at is None else grid
            excesses = group.excess(np.array([steps.at(budgets) for steps in group.along(axis)]))
            low, middle, high = (
                _mean_band(excesses) if centre == "mean" else np.quantile(excesses, (0.25, 0.5, 0.75), 0)
            )
            names = {"instance": group.instance, "algorithm": group.algorithm}
            tables.append({**names, "budget": budgets, "excess": middle, "low": low, "high": high})
    return _stacked(tables, ["instance", "algorithm", "budget", "excess", "low", "high"])


def _mean_band(excesses: Floats) -> tuple[Floats, Floats, Floats]:
    """Student's interval, kept within what the runs reached."""
    runs, mean = len(excesses), excesses.mean(axis=0)
    half = stdtrit(runs - 1, 0.975) * excesses.std(axis=0, ddof=1) / np.sqrt(runs) if runs > 1 else 0
    return np.maximum(mean - half, excesses.min(axis=0)), mean, np.minimum(mean + half, excesses.max(axis=0))


def ecdf(
    results: Results,
    *,
    axis: str = "seconds",
    targets: Sequence[float] = TARGETS,
    at: ArrayLike | None = None,
) -> pd.DataFrame:
    """The share of pairs of a run and a target excess that are reached by each budget.

    Instances weigh the same, whatever their number of runs.
    """
    complete = [group for groups in results.complete_instances() for group in groups]
    tables = []
    if complete:
        budgets = _grid(complete, axis, log=True) if at is None else np.atleast_1d(np.asarray(at, float))
        for algorithm in dict.fromkeys(group.algorithm for group in complete):
            hits = [
                np.sort(one.first_hits(targets, axis), axis=None)
                for one in complete
                if one.algorithm == algorithm
            ]
            share = np.mean(
                [np.searchsorted(times, budgets, side="right") / len(times) for times in hits], axis=0
            )
            tables.append({"algorithm": algorithm, "budget": budgets, "share": share})
    return _stacked(tables, ["algorithm", "budget", "share"])


def _stacked(tables: list[dict[str, object]], columns: list[str]) -> pd.DataFrame:
    """One frame from many short ones, which pandas itself would join slowly."""
    if not tables:
        return pd.DataFrame(columns=columns)
    lengths = [np.size(table["budget"]) for table in tables]  # type: ignore[arg-type]
    return pd.DataFrame(
        {
            name: np.concatenate(
                [
                    np.broadcast_to(np.asarray(table[name]), size)
                    for table, size in zip(tables, lengths, strict=True)
                ]
            )
            for name in columns
        }
    )
