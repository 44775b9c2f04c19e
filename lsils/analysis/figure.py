"""A chart with its data, and what charts share: colours and axes."""

import functools
import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ParamSpec

import altair as alt
import numpy as np
import pandas as pd
from altair.utils.schemapi import debug_mode

from lsils.analysis.results import Results

# Okabe and Ito's colours, then Paul Tol's. All show on white and on black.
PALETTE = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
    "#999933",
    "#8C8C8C",
    "#AA4499",
    "#44AA99",
)
DASHES = ([1, 0], [6, 3], [2, 2], [8, 2, 2, 2])
Arguments = ParamSpec("Arguments")
NEUTRAL = "#858993"
DATA = alt.NamedData("table")
EXCESS_TIP = alt.Tooltip("excess:Q", format=".4~%")
_ON_PAPER = {
    "font": "Helvetica, Arial, sans-serif",
    "view": {"stroke": None},
    "axis": {"gridColor": "#e6e6e6", "titleFontWeight": "normal", "labelFontSize": 11, "titleFontSize": 12},
    "legend": {"labelFontSize": 12},
    "header": {"labelFontSize": 12},
}


@dataclass(frozen=True, eq=False)
class Figure:
    name: str
    title: str
    caption: str
    table: pd.DataFrame
    spec: dict[str, Any]  # Vega-Lite, which reads the table by name

    def file(self, kind: str) -> bytes:
        """As "svg", "pdf" or "png"."""
        import vl_convert

        rows = json.loads(self.table.to_json(orient="records", double_precision=15))
        # The padding leaves room for a viewer whose font is wider than the one measured here.
        spec = {**self.spec, "datasets": {"table": rows}, "config": _ON_PAPER, "padding": 18}
        if kind == "svg":
            return vl_convert.vegalite_to_svg(spec).encode()
        return (
            vl_convert.vegalite_to_pdf(spec) if kind == "pdf" else vl_convert.vegalite_to_png(spec, scale=2)
        )


def unchecked(build: Callable[Arguments, Figure]) -> Callable[Arguments, Figure]:
    """Altair checks each part against its schema as it is made, which takes longer than all else."""

    @functools.wraps(build)
    def quickly(*arguments: Arguments.args, **named: Arguments.kwargs) -> Figure:
        with debug_mode(False):
            return build(*arguments, **named)

    return quickly


def figure(name: str, title: str, caption: str, table: pd.DataFrame, chart: Any) -> Figure:
    spec = chart.to_dict(validate=False)
    spec.pop("config", None)
    return Figure(name, title, caption, table, spec)


def colour_of(results: Results, algorithm: str) -> str:
    return PALETTE[results.all_algorithms.index(algorithm) % len(PALETTE)]


def colours(results: Results, *, legend: bool = True) -> alt.Color:
    shown = results.algorithms
    scale = alt.Scale(domain=shown, range=[colour_of(results, name) for name in shown])
    key = alt.Legend(orient="top", columns=4, labelLimit=260, symbolOpacity=1, title=None) if legend else None
    return alt.Color("algorithm:N", scale=scale, legend=key)


def line_styles(results: Results) -> dict[str, Any]:
    """Dashes too, once the colours run out."""
    if len(results.all_algorithms) <= len(PALETTE):
        return {"color": colours(results)}
    rounds = [results.all_algorithms.index(name) // len(PALETTE) for name in results.algorithms]
    scale = alt.Scale(domain=results.algorithms, range=[DASHES[number % len(DASHES)] for number in rounds])
    return {"color": colours(results), "strokeDash": alt.StrokeDash("algorithm:N", scale=scale, title=None)}


def excess_axis(excesses: Any, *, log: bool, title: str | None = "excess") -> dict[str, Any]:
    """A log axis turns linear near zero, so that zero and new records have a place."""
    values = np.asarray(excesses, float)
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    label = "format(datum.value * 100, '.3~r') + '%'"
    if not log or not len(sizes):
        return {
            "scale": alt.Scale(zero=True),
            "axis": alt.Axis(title=title, labelExpr=label, tickCount=6, labelSeparation=8),
        }
    top = math.ceil(math.log10(sizes.max()))
    bottom = max(math.floor(math.log10(sizes.min())), top - 5)
    steps = _log_ticks(bottom, top, 5)
    ticks = [*(-step for step in reversed(steps) if values.min() < 0), 0, *steps]
    axis = alt.Axis(title=title, values=ticks, labelExpr=label, labelOverlap="greedy", labelSeparation=3)
    return {"scale": alt.Scale(type="symlog", constant=steps[0] / 2, nice=False, zero=False), "axis": axis}


def _log_ticks(bottom: int, top: int, most_decades_divided: int) -> list[float]:
    factors = (1, 2, 5) if top - bottom <= most_decades_divided else (1,)
    return [factor * 10.0**power for power in range(bottom, top + 1) for factor in factors]


def budget_axis(budgets: Any, title: str, *, log: bool) -> alt.X:
    positive = np.asarray(budgets, float)
    positive = positive[positive > 0]
    if not log or not len(positive) or positive.max() < 10 * positive.min():
        axis = alt.Axis(tickCount=6, labelSeparation=8)
        return alt.X("budget:Q", title=title, scale=alt.Scale(nice=False), axis=axis)
    ticks = _log_ticks(math.floor(math.log10(positive.min())), math.ceil(math.log10(positive.max())), 3)
    axis = alt.Axis(
        values=ticks, labelExpr="format(datum.value, ',.3~r')", labelOverlap="greedy", labelSeparation=6
    )
    return alt.X("budget:Q", title=title, scale=alt.Scale(type="log", nice=False), axis=axis)
