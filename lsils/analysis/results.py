"""Loaded runs, and the step functions that all measures are read from."""

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from lsils import checks

AXES = {"seconds": "CPU seconds per rank", "iterations": "iterations per rank"}
# An excess this small is a rounding error in real-valued data.
ROUNDING = 1e-12
Floats = NDArray[np.float64]


class Steps(NamedTuple):
    """A run's best value along one axis: `values[k]` holds from `starts[k]` on. It ran until `end`."""

    starts: Floats
    values: Floats
    end: float

    def at(self, budgets: ArrayLike) -> Any:
        return self.values[np.maximum(np.searchsorted(self.starts, budgets, side="right") - 1, 0)]


class Group(NamedTuple):
    """The finished runs of one algorithm on one instance."""

    instance: str
    algorithm: str
    sign: int
    reference: float
    numbers: list[int]
    steps: list[dict[str, Steps]]

    def along(self, axis: str) -> list[Steps]:
        checks.one_of("axis", axis, AXES)
        return [steps[axis] for steps in self.steps]

    def values(self, at: float | None, axis: str) -> Floats:
        if at is not None:
            checks.finite_number("at", at)
        return np.array([steps.values[-1] if at is None else steps.at(at) for steps in self.along(axis)])

    def excess(self, values: Any) -> Any:
        return excess(values, self.reference, self.sign)

    def first_hits(self, targets: ArrayLike, axis: str) -> Floats:
        """For each run and each target excess, when the run reached it; infinite if never."""
        hits = []
        for steps in self.along(axis):
            first = np.searchsorted(-self.excess(steps.values), -np.asarray(targets) - ROUNDING)
            hits.append(np.append(steps.starts, np.inf)[first])
        return np.array(hits)


def excess(values: Any, reference: Any, sign: Any) -> Any:
    fraction = sign * (values - reference) / np.where(reference == 0, 1, np.abs(reference))
    return np.where(np.abs(fraction) < ROUNDING, 0.0, fraction)


@dataclass(frozen=True, eq=False)
class Results:
    """`runs` has a row for every run, whatever its state. Only those that are "done" enter any measure."""

    runs: pd.DataFrame
    landscapes: pd.DataFrame
    damaged: list[str]
    steps: dict[Any, dict[str, Steps]]  # by the index of `runs`
    all_algorithms: list[str]  # before any selection, so that colours stay

    @property
    def instances(self) -> list[str]:
        return list(self.runs["instance"].unique())

    @property
    def algorithms(self) -> list[str]:
        return list(self.runs["algorithm"].unique())

    def select(
        self, *, instances: Sequence[str] | None = None, algorithms: Sequence[str] | None = None
    ) -> Self:
        """Only these instances and algorithms. Reference values stay as they are."""
        runs, landscapes = self.runs, self.landscapes
        if instances is not None:
            known = list(dict.fromkeys([*self.instances, *landscapes["instance"]]))
            instances = [checks.one_of("instance", name, known) for name in _listed(instances)]
            runs, landscapes = (table[table["instance"].isin(instances)] for table in (runs, landscapes))
        if algorithms is not None:
            algorithms = [checks.one_of("algorithm", name, self.algorithms) for name in _listed(algorithms)]
            runs = runs[runs["algorithm"].isin(algorithms)]
        return dataclasses.replace(self, runs=runs, landscapes=landscapes)

    @cached_property
    def groups(self) -> list[Group]:
        done = self.runs[self.runs["state"] == "done"]
        found: dict[tuple[str, str], Group] = {}
        columns = (done[name].tolist() for name in ("instance", "algorithm", "sense", "reference", "run"))
        for index, instance, algorithm, sense, reference, number in zip(done.index, *columns, strict=True):
            if (group := found.get((instance, algorithm))) is None:
                group = Group(instance, algorithm, 1 if sense == "min" else -1, reference, [], [])
                found[instance, algorithm] = group
            group.numbers.append(number)
            group.steps.append(self.steps[index])
        instances, algorithms = self.instances, self.algorithms
        return sorted(
            found.values(), key=lambda one: (instances.index(one.instance), algorithms.index(one.algorithm))
        )

    def by_instance(self) -> Iterator[list[Group]]:
        for instance in dict.fromkeys(group.instance for group in self.groups):
            yield [group for group in self.groups if group.instance == instance]

    def complete_instances(self) -> list[list[Group]]:
        """Those on which every algorithm that has finished anything has: only they can be pooled fairly."""
        count = len({group.algorithm for group in self.groups})
        return [groups for groups in self.by_instance() if len(groups) == count]

    @cached_property
    def notes(self) -> list[str]:
        """What a reader must know before trusting a comparison."""
        runs, notes = self.runs, list(self.damaged)
        done = runs[runs["state"] == "done"]
        others = runs["state"][runs["state"] != "done"].value_counts()
        if len(others):
            counts = ", ".join(f"{count:,} {str(state).replace('_', ' ')}" for state, count in others.items())
            notes.append(f"Only the {len(done):,} finished runs are measured. Left out: {counts}.")
        if len(names := done["instance"][done["best_known"].isna()].unique()):
            notes.append(f"No best known value for {_some(names)}: excess is over the best value found here.")
        if len(names := done["instance"][done["excess"] < 0].unique()):
            notes.append(f"A new record on {_some(names)}: a run beat the best known value.")
        if len(names := done["instance"][done["reference"] == 0].unique()):
            notes.append(f"The reference value of {_some(names)} is 0, so excess there is the absolute gap.")
        for column, what in (("budget", "Budgets"), ("ranks", "Rank counts")):
            if (done.groupby("instance")[column].nunique() > 1).any():
                kinds = done.groupby(column, sort=False)["algorithm"].unique()
                notes.append(
                    f"{what} differ: {'; '.join(f'{kind} for {_some(who)}' for kind, who in kinds.items())}."
                )
        if left_out := len(list(self.by_instance())) - len(self.complete_instances()):
            notes.append(
                f"Ranks and ECDFs leave out {left_out} instances on which an algorithm has no finished run."
            )
        return notes


def _listed(names: Sequence[str]) -> Sequence[str]:
    return [names] if isinstance(names, str) else names


def _some(names: Any, most: int = 6) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
