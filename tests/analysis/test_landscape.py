import os
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, SAMPLES, cli, cli_json, random_q, random_tsp
from twins import ubqp as twin

import lsils
from lsils import analysis
from lsils.jit import rng
from lsils.search import landscape
from lsils.traces import files


@pytest.mark.parametrize("weight", [0, 1 / 16, 1 / 4])
def test_counts_agree_with_the_twin(weight):
    q, elite = random_q(40, seed=1), np.arange(40) % 2
    problem = lsils.UBQP(q, sense="max")
    walk = problem.walk(problem.options({"scale": 16}), "hc")
    counts = landscape.sample(problem, walk, problem.checked(elite), weight, 300, rng.seeded(5))

    rank, perturbations, escapes = twin.Rank(q, 5, 0, first_improvement=False), 0, 0
    rank.descend((1 - weight) * q + 16 * weight * twin.toy_matrix(elite))
    while rank.moves < 300:
        before, rank.elite, perturbations = rank.current, elite, perturbations + 1
        rank.iterate(0, weight, 16, reject_worse=False)
        escapes += (rank.current != before).any()
    assert counts == (rank.moves, perturbations + 1, perturbations, escapes)


def test_a_tour_is_the_same_from_any_city_and_in_either_direction():
    problem, tour = random_tsp(6), np.array([3, 1, 4, 0, 5, 2])
    assert all(problem.is_same(tour, np.roll(tour[::way], shift)) for way in (1, -1) for shift in range(6))
    assert not problem.is_same(tour, np.array([3, 1, 0, 4, 5, 2]))


def test_a_flat_landscape_ends():
    problem = lsils.TSP.from_distances(np.ones((12, 12)))
    counts = landscape.sample(
        problem, problem.walk(problem.options({}), "hc"), np.arange(12), 0, 50, rng.seeded(1)
    )
    assert counts[:3] == (0, 51, 50)


def test_the_command_with_a_given_elite():
    elite = lsils.solve("p3000.1", iterations=20, seed=1, out="solved")
    flags = [
        "--lambdas",
        "0,1",
        "--moves",
        9000,
        "--repeats",
        2,
        "--seed",
        1,
        "--elite",
        "solved/solution.txt",
    ]
    document = cli_json("landscape", "p3000.1", *flags)
    rugged, toy = document["measures"]
    # On the toy alone, every descent leads back to the elite.
    assert (toy["escaping_rate"], rugged["escaping_rate"] > 0.5) == (0, True)
    trace = files.read(Path(document["run_dir"], "landscape.h5"))
    assert set(trace.datasets["samples"]["elite_value"]) == {elite.best}
    assert analysis.landscape(analysis.load("runs"))["density"].tolist() == [
        rugged["density"],
        toy["density"],
    ]
    assert cli_json("landscape", "p3000.1", *flags)["measures"] == document["measures"]


def test_each_repeat_has_a_local_optimum_of_its_own(real_results):
    samples = analysis.load(real_results).landscapes
    assert sorted(samples["lambda"].unique()) == [step / 100 for step in range(11)]
    assert samples.groupby("repeat")["elite_value"].nunique().tolist() == [1, 1, 1]
    assert samples["elite_value"].nunique() == 3


def test_format_version_1_opens():
    table = analysis.landscape(analysis.load(ROOT / "tests" / "samples" / "landscape-1"))
    assert table[["instance", "lambda", "repeats"]].to_numpy().tolist() == [
        ["uniform60.1", 0, 2],
        ["uniform60.1", 0.1, 2],
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["uniform5.1"], "too plain"), ([SAMPLES / "spiral12.tsp", "--lambdas", "0,2"], "between 0 and 1")],
)
def test_bad_input(arguments, message):
    done = cli("landscape", *arguments)
    assert (done.returncode, message in done.stderr, os.listdir()) == (2, True, [])
