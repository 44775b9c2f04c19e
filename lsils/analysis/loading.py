"""From folders to `Results`: campaigns, single runs, and folders of either."""

import os
import threading
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lsils.analysis import landscapes
from lsils.analysis.results import Results, Steps, excess
from lsils.campaign import attempts
from lsils.campaign.plan import PLAN, Plan
from lsils.campaign.status import State, Survey
from lsils.errors import InputError
from lsils.search import budget
from lsils.traces import curve, files, run_folder
from lsils.traces.schema import LANDSCAPE, trace_name

DEEPEST = 4
COLUMNS = [
    "folder",
    "instance",
    "algorithm",
    "run",
    "state",
    "cause",
    "problem",
    "size",
    "sense",
    "checksum",
    "ranks",
    "budget",
    "seed",
    "best",
    "best_known",
    "reference",
    "excess",
    "seconds",
    "iterations",
    "seconds_to_best",
    "run_dir",
]
_FROM_SUMMARY = ("size", "seed", "best", "seconds", "iterations", "seconds_to_best")
_IDENTITY = ("instance", "algorithm", "problem", "sense", "checksum", "ranks", "best_known")
_STATES = {"finished": "done", "interrupted": "cut_short", "failed": "failed", "running": "running"}
Row = dict[str, Any]


class Finished(NamedTuple):
    fields: Row
    steps: dict[str, Steps] | None  # None if it cannot be read
    damaged: list[str]


def load(*folders: str | os.PathLike[str]) -> Results:
    """Read the runs and landscape studies in these folders. Nothing is written."""
    for folder in folders:
        if not os.path.isdir(os.path.expanduser(folder)):
            raise InputError(f"there is no folder {folder}")
    return Loader([Path(folder) for folder in folders]).results()


class Loader:
    """It reads a finished run once, so that following a campaign costs only what is new."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self.folders = list(dict.fromkeys(folder.expanduser().resolve() for folder in folders))
        self._finished: dict[tuple[Path, int], Finished] = {}
        self._surveys: dict[Path, tuple[int, Survey]] = {}
        self._last: tuple[object, Results] | None = None
        self._next_look = 0.0
        self._lock = threading.Lock()

    def results(self) -> Results:
        """The very same object as before, unless something has changed."""
        with self._lock:
            rows: list[Row] = []
            damaged: list[str] = []
            studies: dict[Path, int] = {}
            for place in dict.fromkeys(
                place for folder in self.folders for place in _places(folder, DEEPEST)
            ):
                try:
                    if (place / PLAN).exists():
                        rows += self._campaign(place)
                    elif (place / LANDSCAPE).exists():
                        studies[place / LANDSCAPE] = (place / LANDSCAPE).stat().st_mtime_ns
                    else:
                        rows += _single_run(place)
                except (InputError, OSError) as error:
                    damaged.append(str(error))
            state = (rows, studies, damaged)
            if self._last is None or self._last[0] != state:
                self._last = state, self._assembled([dict(row) for row in rows], list(studies), list(damaged))
            return self._last[1]

    def recent_results(self) -> Results:
        """As `results`, but however often it is asked, it spends a tenth of the time at most on looking."""
        if self._last is None or time.monotonic() >= self._next_look:
            began, is_first = time.monotonic(), self._last is None
            self.results()
            self._next_look = time.monotonic() + max(2, 0 if is_first else 10 * (time.monotonic() - began))
        assert self._last is not None
        return self._last[1]

    def _campaign(self, out: Path) -> Iterator[Row]:
        stamp = (out / PLAN).stat().st_mtime_ns
        if self._surveys.get(out, (None,))[0] != stamp:
            self._surveys[out] = stamp, Survey(out, Plan.load(out))
        for run, state, cause, attempt in self._surveys[out][1].status().standings:
            cell = run.cell
            folder = (
                attempt.folder if attempt else attempts.folder_of(out, run) if state is State.DONE else None
            )
            row = {key: getattr(cell, key) for key in _IDENTITY}
            yield row | {
                "folder": out,
                "run": run.number,
                "state": state.value,
                "cause": cause,
                "budget": _budget(cell.budget),
                "variant": cell.key,
                "run_dir": folder,
            }

    def _read(self, run_dir: Path, row: Row) -> Finished:
        try:
            key = run_dir, run_dir.stat().st_mtime_ns
        except OSError as error:
            return Finished({}, None, [f"cannot read {run_dir}: {error.strerror}"])
        if key not in self._finished:
            self._finished[key] = _read_finished(run_dir, row["sense"], row["ranks"])
        return self._finished[key]

    def _assembled(self, rows: list[Row], studies: list[Path], damaged: list[str]) -> Results:
        steps = {}
        for index, row in enumerate(rows):
            if row["state"] == "done":
                finished = self._read(row["run_dir"], row)
                row.update(finished.fields)
                damaged += finished.damaged
                if finished.steps is None:
                    row.update(state="damaged", cause=finished.damaged[-1])
                else:
                    steps[index] = finished.steps
        _tell_apart(rows)
        runs = pd.DataFrame(rows, columns=COLUMNS).astype(
            {"best": float, "best_known": float, "seed": "Int64"}
        )
        sign = np.where(runs["sense"] == "min", 1, -1)
        best_here = sign * (sign * runs["best"]).groupby(runs["instance"]).transform("min")
        runs["reference"] = runs["best_known"].groupby(runs["instance"]).transform("last").fillna(best_here)
        runs["excess"] = excess(runs["best"], runs["reference"], sign)
        table = landscapes.read(studies, damaged)
        return Results(runs, table, damaged, steps, list(runs["algorithm"].unique()))


def _places(folder: Path, depth: int) -> Iterator[Path]:
    """The campaigns and runs at or below a folder."""
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    except OSError:
        return
    if any(entry.name in (PLAN, run_folder.SUMMARY) for entry in entries):
        yield folder
        if not (folder / PLAN).exists():
            return
        entries = [entry for entry in entries if entry.name not in ("runs", "slurm")]
    for entry in entries if depth else ():
        if entry.is_dir() and not entry.name.startswith("."):
            yield from _places(Path(entry.path), depth - 1)


def _budget(limits: Row) -> str:
    return budget.in_words(limits["time"], limits["iterations"])


def _single_run(run_dir: Path) -> list[Row]:
    summary = run_folder.read_summary(run_dir)
    if summary.get("kind") == "landscape":
        return []
    try:
        row = {key: summary[key] for key in _IDENTITY} | {"state": _STATES[summary["status"]]}
        row |= {
            "budget": _budget(summary["parameters"]),
            "variant": repr((summary["parameters"], row["ranks"])),
        }
    except (KeyError, TypeError):
        raise InputError(f"{run_dir / run_folder.SUMMARY} is damaged") from None
    return [row | {"folder": run_dir.parent, "run": None, "cause": summary.get("error"), "run_dir": run_dir}]


def _read_finished(run_dir: Path, sense: str, ranks: int) -> Finished:
    paths = (f"{run_dir}/{trace_name(rank)}" for rank in range(ranks))
    damaged = [f"{path} is damaged or gone" for path in paths if not files.looks_whole(path)]
    summary = run_folder.read_summary(run_dir)
    if not summary.keys() >= set(_FROM_SUMMARY):
        return Finished({}, None, [*damaged, f"{run_dir / run_folder.SUMMARY} is damaged"])
    if damaged and not (run_dir / curve.CURVE).exists():
        return Finished({}, None, damaged)
    try:
        rows = curve.read(run_dir, sense)
    except (InputError, KeyError, ValueError) as error:
        return Finished({}, None, [*damaged, f"{run_dir}: {error}"])
    steps, ends = {}, (summary["seconds"], summary["iterations"] / ranks)
    for axis, column, end in zip(("seconds", "iterations"), curve.AXES, ends, strict=True):
        best = rows[curve.front(rows, column, sense)]
        steps[axis] = Steps(best[column].astype(float), best["value"].copy(), max(end, best[column][-1]))
    return Finished({key: summary[key] for key in _FROM_SUMMARY}, steps, damaged)


def _tell_apart(rows: list[Row]) -> None:
    """Give one content one name, and different things different names, so that nothing is mixed."""
    names: dict[tuple[str, str], str] = {}
    for row in rows:
        content = row["checksum"], row["sense"]
        if content not in names:
            is_taken = row["instance"] in names.values()
            names[content] = row["instance"] + (
                f" ({row['checksum'][:6]}, {row['sense']})" if is_taken else ""
            )
        row["instance"] = names[content]

    folders = list(dict.fromkeys(row["folder"] for row in rows))
    short = [folder.name for folder in folders]
    shown = {folder: folder.name if short.count(folder.name) == 1 else str(folder) for folder in folders}
    for row in rows:
        row["folder"] = shown[row["folder"]]
    _split(rows, ("folder",), lambda row, _: row["folder"])
    _split(rows, ("budget", "ranks"), lambda row, _: f"{row['budget']}, {row['ranks']} ranks")
    _split(rows, ("variant",), lambda _, number: f"variant {number}")

    counters: dict[tuple[str, str], int] = defaultdict(int)
    for row in rows:
        counters[row["instance"], row["algorithm"]] += 1
        row["run"] = row["run"] or counters[row["instance"], row["algorithm"]]


def _split(rows: list[Row], keys: tuple[str, ...], suffix: Any) -> None:
    """Rename the algorithms whose runs on one instance differ in these keys."""
    kinds: dict[tuple[str, str], dict[object, int]] = defaultdict(dict)
    numbers = []
    for row in rows:
        seen = kinds[row["instance"], row["algorithm"]]
        numbers.append(seen.setdefault(tuple(row[key] for key in keys), len(seen) + 1))
    mixed = {algorithm for (_, algorithm), seen in kinds.items() if len(seen) > 1}
    for row, number in zip(rows, numbers, strict=True):
        if row["algorithm"] in mixed:
            row["algorithm"] += f" ({suffix(row, number)})"
