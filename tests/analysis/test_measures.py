"""Small cases with the arithmetic shown. The best known value is 100, so 103 is an excess of 3%."""

import numpy as np
import pytest
from made_up import add_run, add_runs
from scipy import stats

from lsils import InputError, analysis
from lsils.analysis.statistics import holm


def load():
    return analysis.load("results")


def test_a_parallel_run_is_the_best_of_its_ranks_at_each_moment():
    # The second rank is slow by the clock and quick by iterations.
    add_run("x", [(0, 0, 150), (1, 10, 120), (4, 60, 104)], [(0, 0, 140), (3, 5, 110), (8, 20, 102)])
    by_time = analysis.curves(load(), at=[0, 0.99, 1, 2.99, 3, 4, 7.99, 8, 99])
    assert (100 * by_time["excess"]).round(9).tolist() == [40, 40, 20, 20, 10, 4, 4, 2, 2]
    by_iterations = analysis.curves(load(), axis="iterations", at=[4, 5, 19, 20, 60])
    assert (100 * by_iterations["excess"]).round(9).tolist() == [40, 10, 10, 2, 2]


def test_maximising():
    add_run("x", [(0, 0, 50), (2, 1, 90)], [(0, 0, 60), (1, 1, 70)], sense="max")
    assert analysis.curves(load(), at=[0, 1, 2])["excess"].tolist() == [0.4, 0.3, 0.1]
    add_run("x", 95, 80, sense="max")
    assert analysis.summary(load()).loc[0, ["best", "mean", "mean_excess"]].tolist() == pytest.approx(
        [95, 92.5, 0.075]
    )


def test_mean_and_median_with_their_bands():
    excesses = np.array([0, 4, 5, 5, 6, 10, 12]) / 100
    add_runs("x", 100 + 100 * excesses)
    mean, median = (analysis.curves(load(), centre=centre, at=5).iloc[0] for centre in ("mean", "median"))
    low, high = stats.t.interval(0.95, 6, excesses.mean(), stats.sem(excesses))
    assert mean[["low", "excess", "high"]].tolist() == pytest.approx([low, 0.06, high])
    assert median[["low", "excess", "high"]].tolist() == pytest.approx([0.045, 0.05, 0.08])


def test_a_curve_starts_after_the_first_descent_and_ends_with_its_runs():
    for algorithm, time in (("short", 2), ("long", 10)):
        add_run(algorithm, [(0, 0, 900), (0.01, 0, 120), (1, 7, 101)], time=time)
    spans = analysis.curves(load()).groupby("algorithm").agg({"budget": ["min", "max"], "excess": "max"})
    assert spans.loc[["short", "long"]].to_numpy().tolist() == [[0.01, 2, 0.2], [0.01, 10, 0.2]]


@pytest.fixture
def _three_runs():
    add_run("x", [(0, 0, 110), (2, 20, 100)], seconds=2, iterations=20)
    add_run("x", [(0, 0, 110), (1, 10, 101), (6, 70, 100)])
    add_run("x", [(0, 0, 110), (5, 50, 101)])


@pytest.mark.usefixtures("_three_runs")
@pytest.mark.parametrize(
    ("settings", "successes", "expected"),
    [
        ({}, 2, (2 + 6 + 10) / 2),
        ({"axis": "iterations"}, 2, (20 + 70 + 100) / 2),
        ({"target": 0.01}, 3, (2 + 1 + 5) / 3),
        ({"at": 4}, 1, (2 + 4 + 4) / 1),
        ({"at": 1}, 0, np.inf),
    ],
)
def test_expected_running_time_counts_runs_that_never_arrive(settings, successes, expected):
    row = analysis.summary(load(), **settings).iloc[0]
    assert (row["runs"], row["successes"], row["expected_running_time"]) == (3, successes, expected)


@pytest.mark.usefixtures("_three_runs")
def test_results_at_a_budget():
    assert analysis.values(load(), at=3)["value"].tolist() == [100, 101, 110]
    row = analysis.summary(load(), at=3).iloc[0]
    assert row[["best", "mean_excess", "median_excess"]].tolist() == pytest.approx([100, 0.11 / 3, 0.01])


@pytest.mark.usefixtures("_three_runs")
def test_the_ecdf_weighs_instances_alike():
    def shares():
        return analysis.ecdf(load(), targets=[0.05, 0], at=[0, 1, 2, 5, 10])["share"].tolist()

    assert shares() == pytest.approx([0, 1 / 6, 3 / 6, 4 / 6, 5 / 6])
    add_run("x", 100, instance="b")
    assert shares() == pytest.approx([6 / 12, 7 / 12, 9 / 12, 10 / 12, 11 / 12])


def test_holm():
    assert holm([0.04, 0.01, 0.03, 0.005]).tolist() == pytest.approx([0.06, 0.03, 0.06, 0.02])
    assert holm([0.6, 0.9]).tolist() == [1, 1]


def test_pairwise_tests_in_a_case_of_complete_separation():
    for algorithm, first in (("x", 101), ("y", 111), ("z", 101)):
        add_runs(algorithm, range(first, first + 5))
    table = analysis.pairwise(load()).set_index(["first", "second"])
    # Two of the 252 ways to choose five of ten are this extreme, and Holm triples the smallest of three.
    assert table.loc[("x", "y"), ["p", "p_holm", "effect", "difference"]].tolist() == pytest.approx(
        [2 / 252, 6 / 252, 1, -0.1]
    )
    assert table["better"].fillna("").tolist() == ["x", "", "z"]
    assert table.loc[("x", "z"), ["p", "effect"]].tolist() == [1, 0.5]


@pytest.mark.parametrize("seed", range(3))
def test_statistics_agree_with_scipy(seed):
    generator, samples = np.random.default_rng(seed), {}
    for instance, spread in (("a", 2), ("b", 5), ("c", 1000), ("d", 1000)):
        for algorithm, runs in (("x", 4), ("y", 10), ("z", 10)):
            samples[instance, algorithm] = 100 + generator.integers(0, spread, runs)
            add_runs(algorithm, samples[instance, algorithm], instance=instance)
    for row in analysis.pairwise(load()).itertuples():
        one, other = samples[row.instance, row.first], samples[row.instance, row.second]
        test = stats.mannwhitneyu(other, one)
        assert (row.p, row.effect) == pytest.approx((test.pvalue, test.statistic / (len(one) * len(other))))
    means = [[samples[instance, algorithm].mean() for instance in "abcd"] for algorithm in "xyz"]
    assert analysis.ranking(load()).p == pytest.approx(stats.friedmanchisquare(*means).pvalue)


def test_mean_ranks_and_the_critical_difference():
    for instance, values in zip("abcd", [(1, 2, 3), (1, 3, 2), (1, 1, 9), (2, 1, 3)], strict=True):
        for algorithm, value in zip("xyz", values, strict=True):
            add_run(algorithm, 100 + value, instance=instance)
    add_run("z", 100, instance="lonely")
    ranked = analysis.ranking(load())
    assert ranked.table[["algorithm", "mean_rank"]].to_numpy().tolist() == [
        ["x", 5.5 / 4],
        ["y", 7.5 / 4],
        ["z", 11 / 4],
    ]
    assert ranked.p == pytest.approx(stats.friedmanchisquare([1, 1, 1, 2], [2, 3, 1, 1], [3, 2, 9, 3]).pvalue)
    assert ranked.critical_difference == pytest.approx(
        2.343 * (3 * 4 / (6 * 4)) ** 0.5, abs=1e-3
    )  # Nemenyi's q for three
    assert ranked.sentence == (
        "x ranks first on 4 instances, with a mean excess of 1.25% against 1.75% for y; "
        "that could be chance on every instance."
    )
    assert "leave out 1 instances" in load().notes[-1]


def test_the_sentence_says_where_a_lead_is_beyond_chance():
    for instance, lead in (("a", 10), ("b", 10), ("c", -6)):
        add_runs("x", range(110, 115), instance=instance)
        add_runs("y", range(110 + lead, 115 + lead), instance=instance)
    assert analysis.ranking(load()).sentence.endswith("better beyond chance on 2 of 3, and worse on 1.")


def test_when_all_runs_are_alike_nothing_differs():
    for instance in "ab":
        for algorithm in "xy":
            add_runs(algorithm, [100] * 3, instance=instance)
    assert analysis.pairwise(load())["p_holm"].tolist() == [1, 1]
    assert analysis.ranking(load()).p == 1
    assert analysis.ranking(load()).sentence.startswith("x ties with y")


def test_bad_arguments():
    add_run("x", 100)
    for call, message in (
        (lambda: analysis.summary(load(), axis="time"), "Valid: seconds, iterations"),
        (lambda: analysis.curves(load(), centre="mode"), "Valid: mean, median"),
        (lambda: load().select(algorithms=["y"]), "unknown algorithm 'y'"),
        (lambda: analysis.load("nowhere"), "no folder nowhere"),
    ):
        with pytest.raises(InputError, match=message):
            call()
