"""Is a difference more than chance?"""

import functools
import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from lsils.analysis.results import Floats, Results

LEVEL = 0.05
LARGEST_EXACT = 8  # runs, as in SciPy


def holm(p_values: ArrayLike) -> Floats:
    raw = np.asarray(p_values, float)
    order, adjusted = np.argsort(raw), np.empty(len(raw))
    adjusted[order] = np.minimum(1, np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1)))
    return adjusted


def _rank_tests(samples: list[tuple[Floats, Floats]]) -> Floats:
    """Two-sided Mann–Whitney p-values. Like pairs go to SciPy together, which is far quicker."""
    batches, p_values = defaultdict(list), np.ones(len(samples))
    for place, (one, other) in enumerate(samples):
        distinct = len({*one.tolist(), *other.tolist()})
        is_exact = distinct == len(one) + len(other) and min(len(one), len(other)) <= LARGEST_EXACT
        if distinct > 1:
            batches[len(one), len(other), "exact" if is_exact else "asymptotic"].append(place)
    for (_, _, method), places in batches.items():
        ones, others = (np.array([samples[place][side] for place in places]) for side in (0, 1))
        p_values[places] = stats.mannwhitneyu(ones, others, method=method, axis=1).pvalue
    return p_values


def pairwise(results: Results, *, at: float | None = None, axis: str = "seconds") -> pd.DataFrame:
    """Mann–Whitney tests of all pairs of algorithms on each instance, with Holm's correction within it.

    `effect` is Vargha and Delaney's A: the chance that a run of `first` beats one of `second`, ties halved.
    `better` names the winner where `p_holm` is under 5%.
    """
    names, samples = [], []
    for groups in results.by_instance():
        excesses = {group.algorithm: group.excess(group.values(at, axis)) for group in groups}
        for first, second in combinations(excesses, 2):
            names.append((groups[0].instance, first, second))
            samples.append((excesses[first], excesses[second]))
    table = pd.DataFrame(names, columns=["instance", "first", "second"])
    table["difference"] = np.array([one.mean() - other.mean() for one, other in samples])
    table["effect"] = np.array([(1 + np.sign(other - one[:, None]).mean()) / 2 for one, other in samples])
    table["p"] = _rank_tests(samples)
    table["p_holm"] = table.groupby("instance")["p"].transform(holm) if names else table["p"]
    table["better"] = (
        table["first"].where(table["effect"] > 0.5, table["second"]).where(table["p_holm"] < LEVEL)
    )
    return table


@dataclass(frozen=True, eq=False)
class Ranking:
    """Algorithms by their mean rank over `instances` instances, best first.

    `p` is Friedman's, and mean ranks that differ by `critical_difference` differ by Nemenyi's test at 5%.
    Both need two instances and two algorithms, and are None without.
    """

    table: pd.DataFrame
    instances: int
    p: float | None
    critical_difference: float | None
    sentence: str


def ranking(results: Results, *, at: float | None = None, axis: str = "seconds") -> Ranking:
    complete = results.complete_instances()
    columns = ["algorithm", "mean_rank", "mean_excess", "wins", "losses"]
    if not complete:
        reason = (
            "No instance has finished runs of every algorithm yet."
            if results.groups
            else "No run has finished yet."
        )
        return Ranking(pd.DataFrame(columns=columns), 0, None, None, reason)
    algorithms = [group.algorithm for group in complete[0]]
    means = np.array(
        [[group.excess(group.values(at, axis)).mean() for group in groups] for groups in complete]
    )
    # Equal sets of values in another order may differ in the last digits of their mean.
    ranks = stats.rankdata(np.round(means, 13), axis=1)
    tests = pairwise(results, at=at, axis=axis)
    tests = tests[tests["instance"].isin([groups[0].instance for groups in complete])].dropna(subset="better")
    wins = np.array([(tests["better"] == name).sum() for name in algorithms])
    decided = np.array([((tests["first"] == name) | (tests["second"] == name)).sum() for name in algorithms])
    fields = (algorithms, ranks.mean(axis=0), means.mean(axis=0), wins, decided - wins)
    table = pd.DataFrame(dict(zip(columns, fields, strict=True)))
    table = table.sort_values(["mean_rank", "mean_excess"], kind="stable", ignore_index=True)
    count, kinds = ranks.shape
    is_testable = count > 1 and kinds > 1
    p = _friedman(ranks) if is_testable else None
    critical = _nemenyi(kinds) * math.sqrt(kinds * (kinds + 1) / (6 * count)) if is_testable else None
    return Ranking(table, count, p, critical, _sentence(table, tests, count))


def _friedman(ranks: Floats) -> float:
    """With the correction for ties. SciPy's needs three algorithms."""
    count, kinds = ranks.shape
    centred = ranks - (kinds + 1) / 2
    if not (spread := (centred**2).sum()):
        return 1.0
    return float(
        stats.chi2.sf((kinds - 1) * count**2 * (centred.mean(axis=0) ** 2).sum() / spread, kinds - 1)
    )


@functools.cache
def _nemenyi(kinds: int) -> float:
    return float(stats.studentized_range.ppf(1 - LEVEL, kinds, np.inf)) / math.sqrt(2)


def _sentence(table: pd.DataFrame, tests: pd.DataFrame, count: int) -> str:
    rows: list[Any] = list(table.itertuples())
    best, where = rows[0], f"{count} instances" if count > 1 else "one instance"
    if len(rows) == 1:
        mean = percent(best.mean_excess)
        return f"{best.algorithm} is the only algorithm, with a mean excess of {mean} on {where}."
    second = rows[1]
    pair = [best.algorithm, second.algorithm]
    winners = tests["better"][tests["first"].isin(pair) & tests["second"].isin(pair)]
    won, lost = (int((winners == name).sum()) for name in pair)
    place = f"ties with {second.algorithm} for first" if best.mean_rank == second.mean_rank else "ranks first"
    verdict = "that could be chance" + (" on every instance" if count > 1 else "")
    if won or lost:
        verdict = f"it is better beyond chance on {won} of {count}" + (
            f", and worse on {lost}" if lost else ""
        )
    return (
        f"{best.algorithm} {place} on {where}, with a mean excess of {percent(best.mean_excess)} against "
        f"{percent(second.mean_excess)} for {second.algorithm}; {verdict}."
    )


def percent(fraction: float) -> str:
    return f"{np.format_float_positional(100 * fraction, precision=3, fractional=False, trim='-')}%"
