"""A campaign's status, for people."""

import textwrap
from collections import defaultdict
from typing import TYPE_CHECKING, Any

from lsils.cli import output
from lsils.cli.progress import Bar

if TYPE_CHECKING:
    from lsils.campaign.plan import Plan, Run
    from lsils.campaign.status import Status

MOST_CAUSES = 10


def tally(status: "Status") -> str:
    counts = status.counts()
    within = [f"{counts[key]:,} {key.replace('_', ' ')}" for key in ("queued", "cut_short") if counts[key]]
    others = [f"{counts[key]:,} {key}" for key in ("running", "failed", "missing") if counts[key]]
    detail = f" ({', '.join(within)})" if within else ""
    return ", ".join([f"{counts['done']:,} of {counts['planned']:,} runs done", *others]) + detail


def progress_on(bar: Bar, status: "Status") -> None:
    counts = status.counts()
    bar.update((counts["done"] + counts["failed"]) / counts["planned"], tally(status))


def runs_in_short(runs: "list[Run]") -> str:
    return str(runs[0]) + (f", and {len(runs) - 1:,} more" if len(runs) > 1 else "")


def report(plan: "Plan", status: "Status", as_json: bool, lead: str = "", **more: Any) -> None:
    by_cause: dict[tuple[str, str], list[Run]] = defaultdict(list)
    for run, state, cause, _ in status.standings:
        if cause is not None:
            by_cause[state.replace("_", " "), cause].append(run)
    lines = [f"{plan.name}: {tally(status)}"]
    for (kind, cause), runs in sorted(by_cause.items(), key=lambda item: item[0][0] != "failed")[
        :MOST_CAUSES
    ]:
        lines += [f"{kind}: {runs_in_short(runs)}", textwrap.indent(cause.strip(), "    ")]
    if len(by_cause) > MOST_CAUSES:
        lines.append(f"… and {len(by_cause) - MOST_CAUSES} more causes; --json lists all")
    lines += [f"note: {note}" for note in status.notes]
    output.answer("\n".join(filter(None, [*lines, lead])), {**status.to_dict(), **more}, as_json)
