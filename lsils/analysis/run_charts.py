"""Charts of one run."""

import altair as alt
import numpy as np
import pandas as pd

from lsils.analysis.figure import DATA, EXCESS_TIP, NEUTRAL, Figure, budget_axis, excess_axis, figure
from lsils.analysis.one_run import OneRun
from lsils.analysis.results import AXES

WIDTH, TOUR_SIDE, TORUS_SIDE = 640, 400, 380
LARGEST_LABELLED_GRID = 8


def rank_curves(run: OneRun, axis: str, colour: str) -> Figure:
    table = run.rank_curves(axis)
    lines = alt.Chart().encode(
        x=budget_axis(table["budget"], AXES[axis], log=False),
        y=alt.Y("excess:Q", **excess_axis(table["excess"], log=True)),
        detail="rank:N",
        tooltip=["rank:N", "value:Q", EXCESS_TIP],
    )
    others = lines.transform_filter("!datum.leads").mark_line(
        interpolate="step-after", color=NEUTRAL, strokeWidth=1
    )
    leader = lines.transform_filter("datum.leads").mark_line(
        interpolate="step-after", color=colour, strokeWidth=2.5
    )
    chart = alt.layer(others, leader, data=DATA).properties(width=WIDTH, height=280)
    caption = f"Each rank's own best. Rank {run.leader.attributes['rank']}, in colour, found the run's."
    return figure("ranks", "Ranks", caption, table, chart)


def weights(run: OneRun, axis: str, colour: str) -> Figure:
    table = run.weights(axis)
    chart = alt.Chart(DATA).mark_line(interpolate="step-before", color=colour)
    chart = chart.encode(
        x=budget_axis(table["budget"], AXES[axis], log=False), y=alt.Y("lambda:Q", title="λ")
    )
    return figure(
        "lambda", "λ", "The weight of the toy problem.", table, chart.properties(width=WIDTH, height=130)
    )


def tour(table: pd.DataFrame, colour: str) -> Figure:
    # Both axes span the same length, so that shapes stay true.
    side = max(np.ptp(table["x"]), np.ptp(table["y"])) or 1
    middles = {name: (table[name].min() + table[name].max()) / 2 for name in ("x", "y")}
    x, y = (
        alt.Scale(domain=[middle - 0.51 * side, middle + 0.51 * side], nice=False)
        for middle in middles.values()
    )
    chart = alt.Chart(DATA).mark_line(color=colour, strokeWidth=1.2)
    chart = chart.encode(
        x=alt.X("x:Q", scale=x, axis=None), y=alt.Y("y:Q", scale=y, axis=None), order="step:Q"
    )
    caption = f"{len(table) - 1:,} cities."
    return figure("tour", "Best tour", caption, table, chart.properties(width=TOUR_SIDE, height=TOUR_SIDE))


def torus(run: OneRun, at: float, axis: str, colour: str) -> Figure:
    table = run.elites(at, axis)
    rows, columns = table["row"].max() + 1, table["column"].max() + 1
    cell = min(110, TORUS_SIDE // max(rows, columns) or 1)
    base = alt.Chart().encode(
        x=alt.X("column:O", axis=None),
        y=alt.Y("row:O", axis=None),
        tooltip=["rank:N", "elite_rank:N", "elite:Q", EXCESS_TIP],
    )
    own = "datum.rank === datum.elite_rank"
    shade = alt.condition(own, alt.value(colour), alt.value("#62666f"))
    layers = [base.mark_rect(cornerRadius=6, width=cell * 0.94, height=cell * 0.94).encode(color=shade)]
    if max(rows, columns) <= LARGEST_LABELLED_GRID:
        lines = (
            f"['rank ' + datum.rank, {own} ? 'own' : 'from ' + datum.elite_rank, format(datum.excess, '.2%')]"
        )
        size = min(13, cell / 4.6)
        layers.append(
            base.transform_calculate(text=lines)
            .mark_text(color="white", fontSize=size, dy=-size)
            .encode(text="text:N")
        )
    chart = alt.layer(*layers, data=DATA).properties(width=int(cell * columns), height=int(cell * rows))
    caption = "Whose solution each rank holds as its elite, and its excess. The edges wrap round."
    return figure("torus", "The torus", caption, table, chart)
