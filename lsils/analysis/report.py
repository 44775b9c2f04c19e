"""The report: one HTML page that needs no network, with each figure and table as files beside it."""

from html import escape
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from lsils.analysis import charts, landscapes, tables, text_tables
from lsils.analysis.figure import Figure
from lsils.analysis.results import AXES, Results
from lsils.analysis.statistics import Ranking, pairwise
from lsils.folders import replace_file
from lsils.version import __version__

PAGE = "index.html"
STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; max-width: 64rem; margin: 2rem auto; padding: 0 1rem }
body { color: #222; background: #fff }
h2 { margin: 2.2rem 0 .3rem } .lead { font-size: 1.2rem } .caption, footer { color: #555; margin-top: 0 }
svg { max-width: 100%; height: auto } .table { overflow: auto; max-height: 36rem }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 14px }
th, td { padding: .2rem .7rem; text-align: left; border-bottom: 1px solid #e4e4e4; white-space: nowrap }
th { position: sticky; top: 0; background: #f4f4f4 } .number { text-align: right }
.notes { background: #fff7e0; padding: .6rem 2rem; border-radius: 6px }
@media print { .table { max-height: none } }
"""


class Table(NamedTuple):
    name: str
    title: str
    caption: str
    table: pd.DataFrame


def summary_table(results: Results, at: float | None, axis: str, target: float) -> Table:
    table = tables.summary(results, at=at, axis=axis, target=target)
    caption = (
        f"A success reaches an excess of {text_tables.cell('excess', float(target))}. "
        f"ERT is the expected running time to that, in {AXES[axis]}, counting the runs that never do."
    )
    return Table(
        "summary",
        "Summary",
        caption,
        table if table["unfinished"].any() else table.drop(columns="unfinished"),
    )


def ranking_table(ranked: Ranking) -> Table:
    caption = (
        "Wins and losses count the pairwise tests, over all instances and opponents, that are beyond chance."
    )
    return Table("ranking", "Ranking", caption, ranked.table)


def tests_table(results: Results, at: float | None, axis: str) -> Table:
    caption = (
        "Mann–Whitney tests, with Holm's correction within each instance. The effect is the chance "
        "that a run of the first beats one of the second. A better one is named at 5%."
    )
    return Table("tests", "Pairwise tests", caption, pairwise(results, at=at, axis=axis))


def unfinished_table(results: Results) -> Table:
    return Table(
        "unfinished", "Failed and cut-short runs", "They are in no measure.", tables.unfinished(results)
    )


def landscape_table(results: Results) -> Table:
    table = landscapes.landscape(results).drop(columns=["instance", "elite"])
    return Table("landscape", "Landscape measures", "Means over the repeats.", table)


def usual_axis(results: Results) -> str:
    """What the budgets were given in."""
    return (
        "iterations"
        if len(results.runs) and results.runs["budget"].str.endswith("iterations").all()
        else "seconds"
    )


def _parts(
    results: Results, ranked: Ranking, at: float | None, axis: str, target: float
) -> list[Figure | Table]:
    parts: list[Figure | Table] = []
    if ranked.instances:
        parts += [charts.overview(results, ranked, at, axis), ranking_table(ranked)]
    if ranked.critical_difference is not None:
        parts.append(charts.critical_difference(results, ranked))
    if results.groups:
        parts += [charts.excess_curves(results, axis), summary_table(results, at, axis, target)]
        parts += [charts.distributions(results, at, axis), tests_table(results, at, axis)]
    if ranked.instances:
        parts.append(charts.targets_reached(results, axis))
    if len(results.landscapes):
        parts += [charts.landscape(results), landscape_table(results)]
    return [part for part in [*parts, unfinished_table(results)] if len(part.table)]


def write(
    results: Results, ranked: Ranking, folder: Path, title: str, at: float | None, axis: str, target: float
) -> Path:
    """Returns the page."""
    for name in ("figures", "tables"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    parts, sections = _parts(results, ranked, at, axis, target), []
    for part in parts:
        if isinstance(part, Figure):
            files = {f"figures/{part.name}.{kind}": part.file(kind) for kind in ("svg", "pdf")}
            files[f"figures/{part.name}.csv"] = text_tables.csv(part.table).encode()
            body = files[f"figures/{part.name}.svg"].decode()
        else:
            forms = {"csv": text_tables.csv(part.table), "tex": text_tables.latex(part.table)}
            files = {f"tables/{part.name}.{kind}": text.encode() for kind, text in forms.items()}
            body = _html_table(part.table)
        for name, content in files.items():
            replace_file(folder / name, content, durable=False)
        links = " · ".join(f'<a href="{name}">{name.rpartition(".")[2].upper()}</a>' for name in files)
        sections.append(
            f'<h2>{escape(part.title)}</h2>\n<p class="caption">{escape(part.caption)} {links}</p>\n{body}'
        )
    replace_file(
        folder / "tables.tex", _latex_document([part for part in parts if isinstance(part, Table)]).encode()
    )
    notes = [*results.notes, *([f"Results are taken at {at:g} {AXES[axis]}."] if at is not None else [])]
    replace_file(
        folder / PAGE,
        _page(title, ranked.sentence if len(results.runs) else "", notes, sections).encode(errors="replace"),
    )
    return folder / PAGE


def _html_table(table: pd.DataFrame) -> str:
    shown, classes = (
        text_tables.readable(table),
        [' class="number"' * numeric for numeric in text_tables.is_numeric(table)],
    )

    def row(tag: str, cells: list[str]) -> str:
        return (
            "<tr>"
            + "".join(
                f"<{tag}{kind}>{escape(text)}</{tag}>" for kind, text in zip(classes, cells, strict=True)
            )
            + "</tr>"
        )

    rows = [row("th", list(shown.columns)), *(row("td", cells) for cells in shown.to_numpy().tolist())]
    return '<div class="table"><table>\n' + "\n".join(rows) + "\n</table></div>"


def _page(title: str, sentence: str, notes: list[str], sections: list[str]) -> str:
    remarks = '<ul class="notes">' + "".join(f"<li>{escape(note)}</li>" for note in notes) + "</ul>"
    return "\n".join(
        [
            '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{escape(title)}</title>\n<style>{STYLE}</style>\n<h1>{escape(title)}</h1>",
            f'<p class="lead">{escape(sentence)}</p>',
            remarks if notes else "",
            *sections,
            f"<footer><p>Made by lsils {__version__}.</p></footer>\n</html>\n",
        ]
    )


def _latex_document(parts: list[Table]) -> str:
    head = [
        r"\documentclass{article}",
        r"\usepackage[landscape,margin=15mm]{geometry}",
        r"\usepackage{booktabs,longtable}",
        r"\begin{document}\small",
    ]
    body = [
        rf"\section*{{{part.title}}} {text_tables.latex_text(part.caption)}"
        rf"\par\medskip\input{{tables/{part.name}}}"
        for part in parts
    ]
    return "\n".join([*head, *body, r"\end{document}", ""])
