"""Results at a budget."""

import numpy as np
import pandas as pd

from lsils import checks
from lsils.analysis.results import Results

SUMMARY = [
    "instance",
    "algorithm",
    "runs",
    "unfinished",
    "best",
    "mean",
    "mean_excess",
    "median_excess",
    "sd_excess",
    "successes",
    "expected_running_time",
]


def values(results: Results, *, at: float | None = None, axis: str = "seconds") -> pd.DataFrame:
    """Each finished run's best value and its excess: at the end, or after `at` seconds or iterations."""
    rows = [
        (group.instance, group.algorithm, *row)
        for group in results.groups
        for reached in [group.values(at, axis)]
        for row in zip(group.numbers, reached, group.excess(reached), strict=True)
    ]
    return pd.DataFrame(rows, columns=["instance", "algorithm", "run", "value", "excess"])


def summary(
    results: Results, *, at: float | None = None, axis: str = "seconds", target: float = 0
) -> pd.DataFrame:
    """A row for each instance and algorithm. A success reaches an excess of `target` within the budget.

    The expected running time is all that the runs spent before reaching it, over the successes: a run that
    never does adds its whole length. Without a success it is infinite.
    """
    checks.finite_number("target", target)
    planned = results.runs.groupby(["instance", "algorithm"]).size().to_dict()
    rows = []
    for group in results.groups:
        reached = group.values(at, axis)
        excesses, runs = group.excess(reached), len(reached)
        ends = np.minimum([steps.end for steps in group.along(axis)], np.inf if at is None else at)
        hits = group.first_hits(target, axis)
        successes = int((hits <= ends).sum())
        rows.append(
            (
                group.instance,
                group.algorithm,
                runs,
                planned[group.instance, group.algorithm] - runs,
                group.sign * (group.sign * reached).min(),
                reached.mean(),
                excesses.mean(),
                np.median(excesses),
                excesses.std(ddof=1) if runs > 1 else np.nan,
                successes,
                np.minimum(hits, ends).sum() / successes if successes else np.inf,
            )
        )
    return pd.DataFrame(rows, columns=SUMMARY)


def unfinished(results: Results) -> pd.DataFrame:
    """The runs that began and are in no measure, with the cause."""
    runs = results.runs[results.runs["state"].isin(["failed", "cut_short", "damaged"])]
    return runs[["instance", "algorithm", "run", "state", "cause"]].reset_index(drop=True)
