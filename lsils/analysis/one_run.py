"""What happened within one run, rank by rank."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from lsils.analysis.results import excess
from lsils.errors import InputError
from lsils.traces import files
from lsils.traces.schema import Trace, trace_paths

MOST_STEPS = 300  # drawn for a rank


@dataclass(frozen=True, eq=False)
class OneRun:
    traces: list[Trace]
    damaged: list[str]
    reference: float

    @classmethod
    def read(cls, run_dir: Path, reference: float) -> Self:
        """A `reference` of NaN stands for the run's own best."""
        traces, damaged = [], []
        for path in trace_paths(run_dir):
            try:
                traces.append(files.read(path))
            except InputError as error:
                damaged.append(str(error))
        run = cls(traces, damaged, reference)
        return cls(traces, damaged, run.leader.attributes["best"]) if traces and np.isnan(reference) else run

    @property
    def sign(self) -> int:
        return 1 if self.traces[0].attributes["sense"] == "min" else -1

    @property
    def leader(self) -> Trace:
        return min(self.traces, key=lambda trace: self.sign * trace.attributes["best"])

    def end(self, axis: str) -> float:
        return max(trace.attributes[axis] for trace in self.traces)

    def rank_curves(self, axis: str) -> pd.DataFrame:
        """Each rank's best, from its first local optimum to its end."""
        tables, leader = [], self.leader
        for trace in self.traces:
            rows = trace.datasets["improvements"]
            rows = rows[max(0, np.searchsorted(rows["iteration"], 1) - 1) :]
            rows = rows[np.unique(np.linspace(0, len(rows) - 1, MOST_STEPS).round().astype(int))]
            budgets = np.append(rows[_column(axis)], trace.attributes[axis])
            values = np.append(rows["value"], rows["value"][-1])
            columns = {
                "budget": budgets,
                "value": values,
                "excess": excess(values, self.reference, self.sign),
            }
            tables.append(
                pd.DataFrame({"rank": trace.attributes["rank"], **columns, "leads": trace is leader})
            )
        return pd.concat(tables, ignore_index=True)

    def weights(self, axis: str) -> pd.DataFrame:
        samples = self.traces[0].datasets["samples"]
        return pd.DataFrame({"budget": samples[_column(axis)], "lambda": samples["lambda"]})

    def tour(self) -> pd.DataFrame | None:
        points = self.traces[0].datasets.get("coordinates")
        if points is None:
            return None
        order = self.leader.datasets["solution"]
        order = np.append(order, order[0])
        return pd.DataFrame(
            {"step": np.arange(len(order)), "city": order, "x": points[order, 0], "y": points[order, 1]}
        )

    def elites(self, at: float, axis: str) -> pd.DataFrame:
        """Each rank's place on the torus, and whose solution is its elite at that moment."""
        rows = []
        for trace in self.traces:
            rank, own, arrivals = (
                trace.attributes["rank"],
                trace.datasets["improvements"],
                trace.datasets["arrivals"],
            )
            own = own[: max(1, np.searchsorted(own[_column(axis)], at, side="right"))][-1]
            adopted = arrivals[arrivals["adopted"] & (arrivals[_column(axis)] <= at)]
            value, source = own["value"], rank
            # An adopted solution stays the elite until the rank finds a strictly better one.
            if len(adopted) and self.sign * adopted[-1]["value"] <= self.sign * value:
                value, source = adopted[-1]["value"], int(adopted[-1]["source"])
            place = divmod(rank, trace.attributes["grid"][1])
            rows.append((rank, *place, source, value, float(excess(value, self.reference, self.sign))))
        return pd.DataFrame(rows, columns=["rank", "row", "column", "elite_rank", "elite", "excess"])


def _column(axis: str) -> str:
    return "iteration" if axis == "iterations" else axis
