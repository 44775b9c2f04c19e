"""Everything that decides what a run does."""

from dataclasses import dataclass

from lsils.problems.base import Problem, Solution
from lsils.search.algorithms import Parts
from lsils.search.budget import Budget


@dataclass(frozen=True)
class Task:
    problem: Problem
    parts: Parts
    budget: Budget
    ranks: int
    seed: int
    start: Solution | None = None
