from itertools import permutations

import numpy as np
import pytest
from helpers import random_tsp
from twins import tsp as twin

import lsils
from lsils import TSP, InputError


def shortest(matrix):
    rows = matrix.tolist()
    tours = ((0, *rest) for rest in permutations(range(1, len(rows))))
    return min(sum(rows[tour[k - 1]][tour[k]] for k in range(len(tour))) for tour in tours)


def test_euc_2d_rounds_halves_up():
    assert TSP.from_coordinates([[0, 0], [2.5, 0]], metric="EUC_2D").evaluate([0, 1]) == 2 * 3


@pytest.mark.parametrize("metric", twin.METRICS)
def test_evaluate_agrees_with_the_twin(metric):
    points = np.random.default_rng(1).uniform(-80, 80, (40, 3 if metric.endswith("3D") else 2)).round(2)
    tour = np.arange(40)
    expected = twin.length(twin.distance_matrix(points, metric), tour)
    assert TSP.from_coordinates(points, metric=metric).evaluate(tour) == pytest.approx(expected, rel=1e-14)


def test_points_in_the_unit_square_keep_real_distances():
    angles = np.random.default_rng(0).permutation(20) * np.pi / 10
    result = lsils.solve(
        TSP.from_coordinates(0.5 + 0.5 * np.c_[np.cos(angles), np.sin(angles)]), iterations=50
    )
    assert result.best == pytest.approx(20 * np.sin(np.pi / 20))


@pytest.mark.parametrize("algorithm", ["ils", "lsils", "gh", "ssa"])
def test_coordinates_near_a_billion(algorithm):
    points = np.random.default_rng(2).integers(-(10**9), 10**9, (9, 2), dtype=np.int32)
    best = shortest(twin.distance_matrix(points.astype(float), "EUC_2D"))
    assert best > 2**32
    assert (
        lsils.solve(TSP.from_coordinates(points, metric="EUC_2D"), algorithm, iterations=300, seed=1).best
        == best
    )


@pytest.mark.parametrize("forbidden", [2**31 - 1, 10**15, 2**63 - 1, 1e200])
@pytest.mark.parametrize("algorithm", ["auto", "lsils", "gh", "ssa"])
def test_huge_costs_of_forbidden_edges(forbidden, algorithm):
    generator = np.random.default_rng(3)
    upper = np.where(generator.random((9, 9)) < 0.35, forbidden, generator.integers(1, 100, (9, 9)))
    matrix = np.triu(upper, 1) + np.triu(upper, 1).T
    best = shortest(matrix)
    assert best < 900
    assert lsils.solve(TSP.from_distances(matrix), algorithm, iterations=500, seed=1).best == best


def test_a_length_beyond_64_bits_is_exact():
    problem = TSP.from_distances(np.full((10, 10), 2**63 - 1))
    assert lsils.solve(problem, iterations=20, out="run").best == 10 * (2**63 - 1)


@pytest.mark.parametrize("size", range(1, 9))
@pytest.mark.parametrize("algorithm", ["auto", "ssa"])
def test_tiny_instances_need_no_search(size, algorithm):
    points = np.random.default_rng(size).integers(0, 100, (size, 2))
    result = lsils.solve(TSP.from_coordinates(points, metric="EUC_2D"), algorithm, time=1e6, out="run")
    assert (result.best, result.ending) == (shortest(twin.distance_matrix(points, "EUC_2D")), "optimal")


@pytest.mark.parametrize(("metric", "length"), [("EUCLIDEAN", 0), ("EUC_2D", 0), ("GEO", 700)])
def test_cities_on_one_spot_need_no_search(metric, length):
    result = lsils.solve(TSP.from_coordinates(np.full((700, 2), 3.5), metric=metric), time=1e6)
    assert (result.best, result.ending) == (length, "optimal")


@pytest.mark.parametrize(
    ("metric", "direction", "step"), [("EUCLIDEAN", (0.3, 0.4), 0.5), ("EUC_2D", (0, 7), 7)]
)
def test_cities_on_one_line_need_no_search(metric, direction, step):
    points = np.outer(np.random.default_rng(0).permutation(50), direction)
    result = lsils.solve(TSP.from_coordinates(points, metric=metric), time=1e6)
    assert (result.best, result.ending) == (pytest.approx(2 * 49 * step), "optimal")


def test_a_line_with_rounded_distances_is_searched():
    points = np.outer(np.arange(9), (0.6, 0))
    problem = TSP.from_coordinates(points, metric="EUC_2D")
    best = shortest(twin.distance_matrix(points, "EUC_2D"))
    assert best < problem.evaluate(np.arange(9))
    assert lsils.solve(problem, iterations=200, seed=1).best == best


@pytest.mark.parametrize("algorithm", ["auto", "lsils", "gh", "ssa"])
def test_ties_everywhere_never_hang(algorithm):
    assert lsils.solve(TSP.from_distances(np.zeros((30, 30))), algorithm, iterations=100).best == 0
    two_spots = TSP.from_coordinates(np.repeat([[0, 0], [3, 4]], 10, axis=0) * 1.0, metric="EUC_2D")
    assert lsils.solve(two_spots, algorithm, iterations=100, seed=1).best == 10


@pytest.mark.parametrize("algorithm", ["ils", "gh", "ssa", lsils.Algorithm("lsils", schedule=0.9)])
def test_a_start_is_never_made_worse(algorithm):
    problem = random_tsp(300)
    good = lsils.solve(problem, "lsils", iterations=10_000, seed=1)
    assert lsils.solve(problem, algorithm, iterations=5, seed=2).best > good.best
    assert lsils.solve(problem, algorithm, iterations=5, seed=2, start=good.solution).best <= good.best


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ([0, 1, 2, 3, 4, 5, 6, 7, 8, 3], "repeats city 3, at indices 3 and 9"),
        (range(1, 11), "holds 10 at index 9"),
        ([0.5, *range(1, 10)], "holds 0.5 at index 0"),
        ([np.nan, *range(1, 10)], "holds nan"),
        (range(9), "has 9 cities, but the instance has 10"),
        ([list(range(10))], "flat list"),
    ],
)
def test_bad_starts_are_refused(start, message):
    with pytest.raises(InputError, match=message):
        lsils.solve(random_tsp(10), start=start)


@pytest.mark.parametrize(
    ("make", "data", "message"),
    [
        (TSP.from_coordinates, [], "no cities"),
        (TSP.from_coordinates, [1, 2, 3], r"shape \(n, 2\) or \(n, 3\)"),
        (TSP.from_coordinates, [[0, 0], [1, np.nan]], r"nan at \[1, 1\]"),
        (TSP.from_coordinates, [[0, 0], [1e200, 1]], r"1e\+200 at \[1, 0\]"),
        (TSP.from_coordinates, [[0, 0], [1]], "rectangular"),
        (TSP.from_distances, [[0, 1], [2, 0]], r"not symmetric: \[0, 1\] is 1 but \[1, 0\] is 2"),
        (TSP.from_distances, [[0, -1], [-1, 0]], r"\[0, 1\] is negative"),
        (TSP.from_distances, [[0, np.inf], [np.inf, 0]], r"inf at \[0, 1\]"),
        (TSP.from_distances, np.zeros((2, 3)), "square"),
        (TSP, np.zeros((3, 2)), "from_coordinates"),
    ],
)
def test_bad_arrays_are_refused(make, data, message):
    with pytest.raises(InputError, match=message):
        make(data)


def test_the_diagonal_is_ignored_and_the_callers_array_untouched():
    matrix = np.array([[np.inf, 2, 3], [2, np.inf, 4], [3, 4, np.inf]])
    assert TSP.from_distances(matrix).evaluate([0, 1, 2]) == 9
    assert np.isinf(matrix.diagonal()).all()
