"""What the benchmarks share."""

import os
import platform
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import lsils
from lsils.problems.base import Problem

Row = list[str]
# A warm start has Python's own cache too.
WARM = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}


def row(measure: str, figure: str, target: str, is_met: bool) -> Row:
    return [measure, figure, target, "met" if is_met else "MISSED"]


def load(name: str) -> Problem:
    try:
        return lsils.read(name)
    except lsils.InputError as error:
        sys.exit(f"the benchmarks need the published instances: {error}")


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    model = next(
        (line.split(":")[1].strip() for line in lines if line.startswith("model name")), platform.machine()
    )
    return f"{model}, {os.cpu_count()} cores, Python {platform.python_version()}"


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """As Markdown, a row at a time, so that a long measurement shows its progress."""
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
