"""Published instances: their names, checksums and best known values."""

import csv
import functools
from dataclasses import dataclass

from lsils.folders import bundled


@dataclass(frozen=True)
class Entry:
    name: str
    problem: str
    size: int
    sense: str
    best_known: int
    proven: bool
    source: str  # a heading in instances/README.md
    origin: str  # `FILE`, `FILE:K`, or `palubeckis:DENSITY:SEED`
    checksum: str


@functools.cache
def entries() -> tuple[Entry, ...]:
    with (bundled("instances") / "catalogue.csv").open(encoding="utf-8", newline="") as file:
        return tuple(
            Entry(name, problem, int(size), sense, int(best_known), proven == "yes", source, origin, checksum)
            for name, problem, size, sense, best_known, proven, source, origin, checksum in list(
                csv.reader(file)
            )[1:]
        )


def by_name(name: str) -> Entry | None:
    return next((entry for entry in entries() if entry.name.lower() == name.lower()), None)


def by_checksum(checksum: str) -> Entry | None:
    return next((entry for entry in entries() if entry.checksum == checksum), None)
