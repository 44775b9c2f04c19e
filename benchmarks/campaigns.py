"""Planning a large campaign, and the status of a finished one. Both are timed as whole commands."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.common import WARM, Row, row
from lsils.campaign import attempts
from lsils.campaign.plan import Plan

PAPER_TSPS = ["rd400", "u574", "p654", "d657", "u724", "rat783", "pcb1173", "rl1304", "vm1748", "u1817"]
ALGORITHMS = '["ils", "gh", "lsils", "pi-ils", "pi-gh", "pi-lsils", "pc-lsils"]'
PARALLEL = (
    '["pi-ils", "pi-gh", "pi-ssa", "pi-lsils", "pc-lsils", '
    '{name = "pi-lsils", schedule = "constant"}, {name = "pc-lsils", schedule = "constant"}]'
)


def timed(*arguments: object, rounds: int = 5) -> tuple[float, dict[str, int]]:
    command, seconds = [sys.executable, "-m", "lsils", *map(str, arguments), "--json"], []
    for _ in range(rounds):
        began = time.monotonic()
        done = subprocess.run(command, check=True, capture_output=True, env=WARM)
        seconds.append(time.monotonic() - began)
    return median(seconds), json.loads(done.stdout)


def write(path: Path, instances: list[str], algorithms: str, runs: int) -> Path:
    path.write_text(
        f"instances = {instances}\nalgorithms = {algorithms}\nruns = {runs}\nranks = 16\niterations = 1"
    )
    return path


def campaigns() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        file, out = Path(name, "campaign.toml"), Path(name, "out")
        seconds, document = timed("run", write(file, PAPER_TSPS, PARALLEL, 200), "--out", out, "--dry-run")
        yield row(
            f"Planning {document['planned']:,} runs on ten TSPs", f"{seconds:.2f} s", "2 s", seconds < 2
        )

        large = [f"bqp2500.{number}" for number in range(1, 11)]
        seconds, document = timed(
            "run", write(file, large, ALGORITHMS, 200), "--out", out, "--dry-run", rounds=3
        )
        yield row(
            f"Planning {document['planned']:,} runs on bqp2500.1–10", f"{seconds:.2f} s", "2 s", seconds < 2
        )

        # Each first run is real, and its other runs are links to the same files.
        timed(
            "run", write(file, PAPER_TSPS, PARALLEL, 1), "--out", out, "--transport", "in-process", rounds=1
        )
        first = Plan.load(out)
        plan = Plan(first.name, 20, first.cells)
        plan.save(out)
        for run in plan.runs()[len(plan.cells) :]:
            (folder := attempts.folder_of(out, run)).mkdir()
            for path in attempts.folder_of(out, run._replace(number=1)).iterdir():
                (folder / path.name).hardlink_to(path)
        seconds, document = timed("status", out)
        yield row(
            f"Status of {document['done']:,} finished runs of 16 ranks",
            f"{seconds:.2f} s",
            "2 s",
            seconds < 2,
        )
