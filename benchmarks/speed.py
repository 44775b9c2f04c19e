"""Speed, overheads and memory: `make bench`."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from datetime import datetime
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

import lsils
from benchmarks.common import load, machine, print_table
from lsils.formats import instances
from lsils.jit import rng
from lsils.jit.arrays import record
from lsils.problems.base import Problem
from lsils.search.iterate import CURSOR, iterate
from lsils.traces import files
from lsils.traces.schema import trace_paths

ROUNDS = 5
AUTHORS_ITERATIONS_A_SECOND = {"rd400": 19_000, "pcb1173": 3_900, "u1817": 2_500}
Row = list[str]


def row(measure: str, figure: str, target: str, is_met: bool) -> Row:
    return [measure, figure, target, "met" if is_met else "MISSED"]


def alternating(*measures: Callable[[int], float]) -> list[float]:
    """Each measure's median over rounds in which all take a turn, so that a slow spell hits all alike."""
    rounds = [[measure(seed) for measure in measures] for seed in range(ROUNDS)]
    return [median(column) for column in zip(*rounds, strict=True)]


def iterations_a_second(problem: Problem, seed: int) -> float:
    result = lsils.solve(problem, "ils", time=1, seed=seed)
    return result.iterations / result.seconds


def against_dwave() -> Iterator[Row]:
    import dimod
    from dwave.samplers import SteepestDescentSolver

    problem = load("bqp2500.1")
    matrix = instances.read(next(instances.find("bqp2500")), 1, None).matrix
    model = dimod.BinaryQuadraticModel(-matrix.astype(float), "BINARY")

    def descents_a_second(seed: int) -> float:
        # Its own figure for the sampling alone, which leaves out its conversion of the model.
        samples = SteepestDescentSolver().sample(model, num_reads=200, seed=seed)
        return 200 / (samples.info["timing"]["sampling_ns"] / 1e9)

    ours, theirs = alternating(lambda seed: iterations_a_second(problem, seed), descents_a_second)
    figure = f"{ours / theirs:.0f}× ({ours:,.0f} against {theirs:,.0f})"
    yield row("bqp2500.1: ILS iterations a second, against dwave's descents", figure, "30×", ours >= 30 * theirs)


def three_opt() -> Iterator[Row]:
    for name, authors in AUTHORS_ITERATIONS_A_SECOND.items():
        problem = load(name)
        (ours,) = alternating(lambda seed, problem=problem: iterations_a_second(problem, seed))
        figure = f"{ours:,.0f} ({ours / authors:.1f}× the author's {authors:,})"
        yield row(f"{name}: 3-opt ILS iterations a second", figure, "2×, a guide", ours >= 2 * authors)


def seconds_a_move(problem: Problem, elite: Any, weight: float, seed: int) -> float:
    """The kernel's whole time, perturbations included, over the moves of its descents."""
    walk, cursor, stream = problem.walk(problem.options({}), "hc"), record(CURSOR), rng.seeded(seed)
    walk.start(elite)
    walk.blend(elite, weight)
    iterate(walk.state, stream, cursor, 1)
    moves, started = int(walk.state.now.moves), time.thread_time()
    while time.thread_time() < started + 0.4:
        iterate(walk.state, stream, cursor, 10**9)
    return (time.thread_time() - started) / (walk.state.now.moves - moves)


def smoothing() -> Iterator[Row]:
    for name in ("bqp2500.1", *AUTHORS_ITERATIONS_A_SECOND):
        problem = load(name)
        elite, ramp = lsils.solve(problem, "ils", iterations=1000, seed=1).solution, problem.schedules["ramp"]
        weights = (0.0, ramp[1], ramp[len(ramp) // 2], ramp[-1])
        plain, *smoothed = alternating(
            *(lambda seed, p=problem, e=elite, w=weight: seconds_a_move(p, e, w, seed) for weight in weights)
        )
        ratios = [seconds / plain for seconds in smoothed]
        figure = ", ".join(f"{ratio:.2f}× at λ = {weight}" for ratio, weight in zip(ratios, weights[1:], strict=True))
        yield row(f"{name}: time of a smoothed move, against {plain * 1e9:.0f} ns", figure, "1.2×", max(ratios) <= 1.2)


def command_line_run(*arguments: str) -> tuple[list[dict[str, Any]], float]:
    """The attributes of a run's traces, and the seconds from the command to its last rank's first move."""
    with tempfile.TemporaryDirectory() as folder:
        began = time.time()
        command = [sys.executable, "-m", "lsils", "solve", *arguments, "--algorithm", "pc-lsils", "--out", folder]
        subprocess.run(command, check=True, capture_output=True)
        ranks = [files.read(path).attributes for path in trace_paths(Path(folder))]
    return ranks, max(datetime.fromisoformat(rank["started"]).timestamp() for rank in ranks) - began


def overheads() -> Iterator[Row]:
    for name, iterations in (("bqp2500.1", "10000"), ("rd400", "150000")):
        for kind, budget in (("time", ("--time", "3")), ("iteration", ("--iterations", iterations))):
            ranks, _ = command_line_run(name, "--ranks", "16", *budget)
            shares = [
                (rank["seconds_in_messages"] + rank["seconds_in_traces"]) / rank["seconds"] for rank in ranks
            ]
            measure = f"{name}: share in messages and traces, worst of 16 MPI ranks, {kind} budget"
            yield row(measure, f"{max(shares):.1%}", "3%", max(shares) <= 0.03)
        megabytes = max(rank["peak_memory"] for rank in ranks) / 1e6
        yield row(f"{name}: a rank's peak memory", f"{megabytes:.0f} MB", "300 MB", megabytes <= 300)


def starting() -> Iterator[Row]:
    for name in ("bqp2500.1", "rd400"):
        for ranks in sorted({1, min(16, os.cpu_count() or 1)}):
            runs = [command_line_run(name, "--ranks", str(ranks), "--iterations", "1") for _ in range(ROUNDS)]
            seconds = float(np.median([seconds for _, seconds in runs]))
            megabytes = max(rank["peak_memory"] for rank in runs[0][0]) / 1e6
            measure = f"{name}: command to first iteration, {ranks} rank{'s on MPI' * (ranks > 1)}"
            yield row(measure, f"{seconds:.2f} s, in {megabytes:.0f} MB", "2 s", seconds <= 2)


PARTS = {part.__name__: part for part in (against_dwave, three_opt, smoothing, overheads, starting)}

if __name__ == "__main__":
    rows = (line for name in sys.argv[1:] or PARTS for line in PARTS[name]())
    print_table(machine(), ["Measure", "Measured", "Target", ""], rows)
