import os
import signal
import threading
from pathlib import Path

import numpy as np
import pytest
from helpers import SAMPLES, random_tsp, summary, traces

import lsils
from lsils import InputError, RunError
from lsils.problems.tsp.walk import TspWalk

TSP = random_tsp(150)
FOR_EVER = 1e6


def test_the_public_names():
    assert all(getattr(lsils, name) is not None for name in lsils.__all__)
    assert not hasattr(lsils, "nothing")


def test_a_result_and_no_files():
    result = lsils.solve(SAMPLES / "spiral12.tsp", iterations=100)
    assert (result.problem, result.instance, result.sense, result.algorithm) == (
        "tsp",
        "spiral12",
        "min",
        "auto",
    )
    assert result.best == lsils.read(SAMPLES / "spiral12.tsp").evaluate(result.solution)
    assert (result.ranks, result.iterations, result.ending) == (1, 100, "iterations")
    assert (result.best_known, result.excess, result.run_dir) == (None, None, None)
    assert 0 <= result.seconds_to_best <= result.seconds
    assert not os.listdir()


def test_the_drawn_seed_repeats_the_run():
    first, second = (lsils.solve(TSP, iterations=50) for _ in range(2))
    assert first.seed != second.seed
    assert lsils.solve(TSP, iterations=50, seed=first.seed).solution.tolist() == first.solution.tolist()


@pytest.mark.parametrize(
    ("sense", "best_known", "value", "excess"),
    [("min", 200, 210, 0.05), ("max", 200, 190, 0.05), ("min", -200, -190, 0.05), ("max", 200, 202, -0.01)],
)
def test_positive_excess_is_worse(sense, best_known, value, excess):
    problem = lsils.UBQP([[1]], sense=sense)
    problem.best_known = best_known
    assert problem.excess(value) == pytest.approx(excess)


def test_excess_over_zero_is_the_gap():
    problem = lsils.UBQP([[1]], sense="min")
    problem.best_known = 0
    assert problem.excess(3) == 3


def test_the_callback_sees_every_improvement():
    seen = []
    result = lsils.solve(TSP, iterations=500, seed=1, callback=seen.append, out="run")
    improved = [progress.best for progress in seen if progress.improved]
    assert improved == traces("run")[0].datasets["improvements"]["value"][1:].tolist()
    assert all(TSP.evaluate(progress.solution) == progress.best for progress in seen)
    assert (seen[-1].best, seen[-1].share, seen[-1].iterations) == (result.best, 1, 500)


def test_the_callback_can_spoil_nothing():
    result = lsils.solve(TSP, iterations=200, seed=1, callback=lambda progress: progress.solution.fill(0))
    assert result.best == lsils.solve(TSP, iterations=200, seed=1).best


@pytest.mark.parametrize("settings", [{}, {"ranks": 3, "transport": "in-process"}, {"ranks": 2}])
def test_the_callback_can_stop_the_run(settings):
    result = lsils.solve(TSP, time=FOR_EVER, callback=lambda progress: progress.iterations > 0, **settings)
    assert (result.ending, result.run_dir) == ("callback", None)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_callbacks_exception_comes_out_after_saving(ranks):
    with pytest.raises(ZeroDivisionError):
        lsils.solve(TSP, time=FOR_EVER, ranks=ranks, callback=lambda _: 1 / 0, out="run")
    assert summary("run")["status"] == "failed"
    assert TSP.evaluate(TSP.read_solution(Path("run/solution.tour"))) == summary("run")["best"]


def test_ctrl_c_returns_the_best_so_far():
    before, seen = signal.getsignal(signal.SIGINT), []

    def press_once(progress):
        seen.append(progress.best)
        if len(seen) == 3:
            signal.raise_signal(signal.SIGINT)

    result = lsils.solve(TSP, time=FOR_EVER, callback=press_once)
    assert (result.ending, result.best) == ("interrupted", seen[-1])
    assert signal.getsignal(signal.SIGINT) is before


def test_a_second_ctrl_c_raises():
    with pytest.raises(KeyboardInterrupt):
        lsils.solve(
            TSP, time=FOR_EVER, callback=lambda _: signal.raise_signal(signal.SIGINT) or press(), out="run"
        )
    assert summary("run")["status"] == "interrupted"


def press():
    signal.raise_signal(signal.SIGINT)


def test_solving_in_a_thread():
    results = []
    thread = threading.Thread(target=lambda: results.append(lsils.solve(TSP, iterations=20, seed=1)))
    thread.start()
    thread.join()
    assert results[0].best == lsils.solve(TSP, iterations=20, seed=1).best


def test_a_fault_in_the_search_keeps_the_best_so_far(monkeypatch):
    monkeypatch.setattr(TspWalk, "blend", lambda self, elite, weight: weight and 1 / 0)
    with pytest.raises(RunError, match="ZeroDivisionError") as raised:
        lsils.solve(TSP, "pc-lsils", iterations=500, ranks=4, transport="in-process", out="run")
    assert TSP.evaluate(raised.value.result.solution) == summary("run")["best"]
    assert {trace.attributes["status"] for trace in traces("run")} == {"failed"}


def test_a_wrongly_kept_value_is_never_reported(monkeypatch):
    monkeypatch.setattr(TspWalk, "best", lambda self: np.arange(TSP.size))
    with pytest.raises(RuntimeError, match="the search kept the value"):
        lsils.solve(TSP, "ils", iterations=5, seed=1)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"time": 0}, "time must be more than 0"),
        ({"time": float("inf")}, "time must be a finite number"),
        ({"time": "5"}, "time must be a finite number"),
        ({"iterations": 0}, "iterations must be at least 1"),
        ({"iterations": 2.5}, "iterations must be a whole number"),
        ({"target": float("nan")}, "target must be a finite number"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"seed": 2**64}, "seed must be at most"),
        ({"ranks": 0}, "ranks must be at least 1"),
        ({"ranks": 5000}, "at most 1024 ranks start on one machine"),
        ({"ranks": 4, "algorithm": "lsils"}, "lsils runs on one rank; .* use pi-lsils"),
        ({"transport": "tcp"}, "Valid: mpi, in-process"),
        ({"callback": 3}, "callback must be a function"),
        ({"problem": np.eye(3)}, r"use UBQP\(Q, sense"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_written(settings, message):
    with pytest.raises(InputError, match=message):
        lsils.solve(**{"problem": TSP, "out": "run", **settings})
    assert not os.listdir()


def test_results_are_never_overwritten():
    lsils.solve(TSP, iterations=5, out="run")
    before = {path: path.read_bytes() for path in Path("run").iterdir()}
    with pytest.raises(InputError, match="holds a run already"):
        lsils.solve(TSP, iterations=5, out="run")
    with pytest.raises(InputError, match="it is a file"):
        lsils.solve(TSP, iterations=5, out="run/run.json")
    assert {path: path.read_bytes() for path in Path("run").iterdir()} == before
