"""What a campaign consists of, as plain data, and where that lies in a results folder."""

import dataclasses
import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Self

from lsils.errors import InputError
from lsils.folders import replace_file

FORMAT_VERSION = 1
PLAN = "campaign.json"


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


@dataclass(frozen=True)
class Cell:
    """One instance with one algorithm. `key` covers all that decides the results, and no name or label."""

    key: str
    folder: str
    instance: str
    problem: str
    checksum: str
    sense: str
    best_known: float | None
    algorithm: str
    ranks: int
    parts: dict[str, Any]
    budget: dict[str, Any]
    preparation_seconds: float
    search_seconds: float  # the time budget, or a rough figure for the iterations if that is less

    @property
    def snapshot(self) -> str:
        return f"instances/{self.checksum[:16]}-{self.sense}.npz"


class Run(NamedTuple):
    cell: Cell
    number: int

    @property
    def seed(self) -> int:
        return int(digest([self.cell.key, self.number])[:12], 16)

    @property
    def name(self) -> str:
        return f"{self.number:03d}"

    @property
    def id(self) -> str:
        return f"{self.cell.key}/{self.name}"

    def __str__(self) -> str:
        return f"{self.cell.instance}, {self.cell.algorithm}, run {self.number}"


def core_hours(runs: list[Run]) -> float:
    return sum(run.cell.ranks * run.cell.search_seconds for run in runs) / 3600


def packed(runs: list[Run]) -> dict[str, Any]:
    """Runs as plain data, to hand to workers. It stays true if the campaign changes meanwhile."""
    cells = {run.cell.key: vars(run.cell) for run in runs}
    return {"cells": cells, "runs": [(run.cell.key, run.number) for run in runs]}


def unpacked(data: dict[str, Any]) -> list[Run]:
    cells = {key: Cell(**fields) for key, fields in data["cells"].items()}
    return [Run(cells[key], number) for key, number in data["runs"]]


@dataclass(frozen=True)
class Plan:
    name: str
    runs_each: int
    cells: list[Cell]

    def runs(self) -> list[Run]:
        """All first runs first, so that a campaign that is half done already compares everything."""
        return [Run(cell, number) for number in range(1, self.runs_each + 1) for cell in self.cells]

    def save(self, out: Path) -> None:
        content = {"format_version": FORMAT_VERSION, **dataclasses.asdict(self)}
        replace_file(out / PLAN, json.dumps(content, indent=1).encode() + b"\n")

    @classmethod
    def load(cls, out: Path) -> Self:
        path = out / PLAN
        try:
            content = json.loads(path.read_bytes())
            if (version := content["format_version"]) > FORMAT_VERSION:
                raise InputError(
                    f"{path} has format version {version}; this lsils reads up to {FORMAT_VERSION}"
                )
            return cls(content["name"], content["runs_each"], [Cell(**cell) for cell in content["cells"]])
        except (FileNotFoundError, NotADirectoryError):
            raise InputError(
                f"{out} holds no campaign; start one with: lsils run CAMPAIGN.toml --out {out}"
            ) from None
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        except (json.JSONDecodeError, UnicodeError, KeyError, TypeError) as error:
            raise InputError(
                f"{path} is damaged ({error!r}); delete it, and run the campaign again"
            ) from None
