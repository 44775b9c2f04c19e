"""Solution quality: cooperation against independent ranks, and the presets that `auto` chooses from.

python -m benchmarks.quality [cooperation] [presets]
"""

import sys
from collections.abc import Iterator
from statistics import mean
from typing import Any

from scipy.stats import mannwhitneyu

import lsils
from benchmarks.common import load, machine, print_table
from lsils import Algorithm
from lsils.problems.base import Problem

CANDIDATES = [
    Algorithm("pi-ils"),
    Algorithm("pc-lsils"),
    Algorithm("pc-lsils", schedule="constant"),
    Algorithm("pi-ils", acceptance="no-worse"),
    Algorithm("pc-lsils", acceptance="no-worse"),
    Algorithm("pc-lsils", schedule="constant", acceptance="no-worse"),
]
INSTANCES = ["bqp2500.2", "bqp2500.9", "p3000.1", "p5000.1", "u724", "pcb1173", "vm1748", "fl1577", "fnl4461"]


def excesses(problem: Problem, algorithm: Algorithm | str, seeds: int, **settings: Any) -> list[float]:
    """In percent, for seeds 1, 2, …"""
    results = (
        lsils.solve(problem, algorithm, seed=seed, transport="in-process", **settings)
        for seed in range(1, seeds + 1)
    )
    return [100 * result.excess for result in results]


def cooperation() -> None:
    def rows() -> Iterator[list[str]]:
        for name in ("u724", "pcb1173"):
            independent, smoothed, cooperative = (
                excesses(load(name), algorithm, 10, ranks=16, iterations=6000)
                for algorithm in ("pi-ils", "pi-lsils", "pc-lsils")
            )
            wins = sum(ours < theirs for ours, theirs in zip(cooperative, independent, strict=True))
            means = (f"{mean(values):.3f}" for values in (independent, smoothed, cooperative))
            yield [name, *means, f"{wins} of 10", f"{mannwhitneyu(cooperative, independent).pvalue:.1g}"]

    header = [
        "instance",
        "pi-ils",
        "pi-lsils",
        "pc-lsils",
        "seeds where pc-lsils beats pi-ils",
        "p (Mann–Whitney)",
    ]
    print_table("Mean excess in percent: 16 ranks, 6,000 iterations each, ten seeds", header, rows())


def presets() -> None:
    def rows() -> Iterator[list[str]]:
        for problem in map(load, INSTANCES):
            for ranks in (1, 4):
                means = [mean(excesses(problem, one, 5, ranks=ranks, time=2 / ranks)) for one in CANDIDATES]
                cells = (f"**{value:.4f}**" if value == min(means) else f"{value:.4f}" for value in means)
                yield [problem.name, str(ranks), *cells]

    labels = [" ".join(filter(None, (one.name, one.schedule, one.acceptance))) for one in CANDIDATES]
    title = "Mean excess in percent: 2 CPU seconds shared among the ranks, five seeds"
    print_table(title, ["instance", "ranks", *labels], rows())


if __name__ == "__main__":
    print(machine())
    for part in sys.argv[1:] or ("cooperation", "presets"):
        {"cooperation": cooperation, "presets": presets}[part]()
