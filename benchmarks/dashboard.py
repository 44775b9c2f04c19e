"""The dashboard on a campaign of the paper's size, and on ten times that, in a real Chromium."""

import json
import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.campaigns import PAPER_TSPS, PARALLEL, timed
from benchmarks.common import machine, print_table, row
from lsils.campaign import attempts
from lsils.campaign.plan import Plan

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from browser import chromium, dashboard

REAL_RUNS = 3
BARS = '[aria-roledescription="bar"]'


def fill(out: Path, runs_each: int) -> int:
    """Make up the number with links to the real runs' files."""
    real = Plan.load(out)
    plan = Plan(real.name, runs_each, real.cells)
    plan.save(out)
    for run in plan.runs():
        if not (folder := attempts.folder_of(out, run)).exists():
            folder.mkdir()
            for path in attempts.folder_of(out, run._replace(number=1 + run.number % REAL_RUNS)).iterdir():
                (folder / path.name).hardlink_to(path)
    os.sync()  # or the disk would still be busy with this while the dashboard is timed
    return len(plan.runs())


def seconds(action: Callable[[], Any]) -> float:
    began = time.monotonic()
    action()
    return time.monotonic() - began


def measure(browser: Any, out: Path) -> list[float]:
    """Seconds to the first chart, for a later visit, and for a filter; and peak megabytes."""

    def shows(bars: int) -> None:
        page.wait_for_function(
            f"document.querySelectorAll({json.dumps(BARS)}).length == {bars}", timeout=300_000
        )

    def visit() -> None:
        page.goto(url)
        shows(7)

    def filter_to(count: int) -> float:
        page.locator(".st-key-algorithm input").click()
        option = page.get_by_role("option", name=names[count - 1], exact=True)
        option.hover()  # Playwright's wait for the list to come to rest is no part of the answer
        took = seconds(lambda: (page.mouse.down(), page.mouse.up(), shows(count)))
        page.keyboard.press("Escape")
        return took

    names = list(dict.fromkeys(cell.algorithm for cell in Plan.load(out).cells))
    page, began = browser.new_page(), time.monotonic()
    with dashboard(out) as (url, server):
        visit()
        cold, warm = time.monotonic() - began, median(seconds(visit) for _ in range(5))
        slowest_filter = max(filter_to(count) for count in range(1, 7))
        for path, sign in (
            ("curves", "Excess curves"),
            ("comparison?view=Tests", "Pairwise tests"),
            ("one-run", "Best tour"),
        ):
            page.goto(f"{url}/{path}")
            page.get_by_role("heading", name=sign).wait_for(timeout=300_000)
        status = Path(f"/proc/{server.pid}/status").read_text()
    page.close()
    return [cold, warm, slowest_filter, int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        file, out = Path(name, "campaign.toml"), Path(name, "out")
        file.write_text(
            f"instances = {PAPER_TSPS}\nalgorithms = {PARALLEL}\n"
            f"runs = {REAL_RUNS}\nranks = 16\niterations = 50"
        )
        timed("run", file, "--out", out, "--transport", "in-process", rounds=1)
        with chromium() as browser:
            sizes, figures = zip(
                *((fill(out, each), measure(browser, out)) for each in (20, 200)), strict=True
            )
    measures = [
        ("Command to the first chart", "s", 15),
        ("A later visit to the first chart", "s", 2),
        ("The slowest of six changes of the overview's filter", "s", 1),
        ("The server's peak memory", "MB", 1000),
    ]
    rows = [
        row(
            what,
            f"{small:.3g} {unit}; {large / small:.1f}× that on {sizes[1]:,} runs",
            f"{most} {unit}; about 10×",
            small <= most and large <= 11 * small,
        )
        for (what, unit, most), small, large in zip(measures, *figures, strict=True)
    ]
    print_table(f"{sizes[0]:,} runs of 16 ranks. {machine()}", ["Measure", "Measured", "Target", ""], rows)


if __name__ == "__main__":
    main()
