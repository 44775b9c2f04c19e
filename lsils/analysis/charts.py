"""Charts that compare algorithms. Each first gets its plain table, and then draws it."""

from typing import Any

import altair as alt

from lsils.analysis import landscapes, tables
from lsils.analysis.curves import CENTRES, TARGETS, curves, ecdf
from lsils.analysis.figure import (
    DATA,
    EXCESS_TIP,
    NEUTRAL,
    PALETTE,
    Figure,
    budget_axis,
    colours,
    excess_axis,
    figure,
    line_styles,
    unchecked,
)
from lsils.analysis.results import AXES, Results
from lsils.analysis.statistics import Ranking

WIDTH, PANEL_WIDTH, ROW_HEIGHT = 640, 205, 34


def _algorithm_rows(order: list[str]) -> alt.Y:
    return alt.Y(
        "algorithm:N",
        sort=order,
        title=None,
        axis=alt.Axis(labelLimit=220, labelPadding=8, ticks=False, domain=False),
    )


def _panels(chart: Any, instances: list[str], height: int, *shared: str) -> Any:
    """One chart, or a small one for each instance with axes of its own."""
    if len(instances) == 1:
        return chart.properties(data=DATA, width=WIDTH, height=height * 2 if "y" not in shared else height)
    facet = alt.Facet("instance:N", sort=instances, title=None, header=alt.Header(labelFontWeight="bold"))
    small = chart.properties(width=PANEL_WIDTH, height=height).facet(facet, data=DATA, columns=3)
    return small.resolve_scale(**{channel: "independent" for channel in ("x", "y") if channel not in shared})


@unchecked
def overview(results: Results, ranked: Ranking, at: float | None = None, axis: str = "seconds") -> Figure:
    pooled = [groups[0].instance for groups in results.complete_instances()]
    table = tables.summary(results.select(instances=pooled), at=at, axis=axis)[
        ["instance", "algorithm", "mean_excess"]
    ]
    table = table.rename(columns={"mean_excess": "excess"})
    scale = excess_axis(table["excess"], log=False, title="mean excess (lower is better)")
    base = alt.Chart().encode(
        y=_algorithm_rows(list(ranked.table["algorithm"])), color=colours(results, legend=False)
    )
    bars = base.mark_bar(size=20, opacity=0.45).encode(x=alt.X("mean(excess):Q", **scale))
    dots = base.mark_circle(size=55, opacity=1).encode(
        x=alt.X("excess:Q", **scale), tooltip=["instance:N", EXCESS_TIP]
    )
    chart = alt.layer(bars, dots, data=DATA).properties(width=WIDTH, height=alt.Step(ROW_HEIGHT))
    caption = "Best mean rank first. A bar is the mean over the instances, and a dot is one instance."
    return figure("ranking", "Mean excess", caption, table, chart)


@unchecked
def critical_difference(results: Results, ranked: Ranking) -> Figure:
    half = (ranked.critical_difference or 0) / 2
    table = ranked.table[["algorithm", "mean_rank"]].assign(
        low=ranked.table["mean_rank"] - half, high=ranked.table["mean_rank"] + half
    )
    kinds, title = len(table), "mean rank (lower is better)"
    scale: dict[str, Any] = {
        "scale": alt.Scale(zero=False, nice=False, padding=12),
        "axis": alt.Axis(values=list(range(1, kinds + 1)), format="d"),
    }
    base = alt.Chart().encode(
        y=_algorithm_rows(list(table["algorithm"])), color=colours(results, legend=False)
    )
    reach = base.mark_rule(size=4, opacity=0.6).encode(x=alt.X("low:Q", title=title, **scale), x2="high:Q")
    dots = base.mark_circle(size=130, opacity=1).encode(
        x="mean_rank:Q", tooltip=[alt.Tooltip("mean_rank:Q", format=".2f")]
    )
    edge = alt.Chart().mark_rule(color=NEUTRAL, strokeDash=[4, 3]).encode(x="min(high):Q")
    chart = alt.layer(reach, dots, edge, data=DATA).properties(width=WIDTH, height=alt.Step(ROW_HEIGHT))
    caption = (
        f"Friedman's test over {ranked.instances} instances gives p = {ranked.p:.2g}. Each bar is as "
        f"long as the critical difference, {2 * half:.2f}: where two do not overlap, "
        "Nemenyi's test at 5% tells them apart."
    )
    return figure("critical-difference", "Mean ranks", caption, table, chart)


@unchecked
def excess_curves(
    results: Results, axis: str = "seconds", centre: str = "mean", *, log_x: bool = True, log_y: bool = True
) -> Figure:
    table = curves(results, axis=axis, centre=centre, log=log_x)
    x = budget_axis(table["budget"], AXES[axis], log=log_x)
    scale = excess_axis(
        table["excess"], log=log_y, title="excess" if table["instance"].nunique() == 1 else None
    )
    band = alt.Chart().mark_area(interpolate="step-after", opacity=0.15)
    band = band.encode(x=x, y=alt.Y("low:Q", **scale), y2="high:Q", color=colours(results))
    tips: list[Any] = ["algorithm:N", alt.Tooltip("budget:Q", format=",.3~r"), EXCESS_TIP]
    line = alt.Chart().mark_line(interpolate="step-after", strokeWidth=2)
    line = line.encode(x=x, y=alt.Y("excess:Q", **scale), tooltip=tips, **line_styles(results))
    chart = _panels(alt.layer(band, line), list(table["instance"].unique()), 180)
    caption = f"The {centre} excess of the runs, with its {CENTRES[centre]}. A run is the best of its ranks."
    return figure("curves", "Excess curves", caption, table, chart)


@unchecked
def distributions(results: Results, at: float | None = None, axis: str = "seconds") -> Figure:
    table = tables.values(results, at=at, axis=axis)
    scale = excess_axis(table["excess"], log=False)
    scale["axis"]["tickCount"] = 4
    base = alt.Chart().encode(y=_algorithm_rows(results.algorithms), color=colours(results, legend=False))
    box = base.mark_bar(size=14, opacity=0.3).encode(x=alt.X("q1(excess):Q", **scale), x2="q3(excess):Q")
    median = base.mark_tick(size=18, thickness=2.5, opacity=1).encode(x=alt.X("median(excess):Q", **scale))
    dots = base.mark_circle(size=22, opacity=0.6).encode(
        x=alt.X("excess:Q", **scale), tooltip=["run:Q", EXCESS_TIP]
    )
    chart = _panels(
        alt.layer(box, median, dots), list(table["instance"].unique()), 24 * len(results.algorithms), "y"
    )
    caption = "A dot is one run. The box spans the quartiles, and the tick is the median."
    return figure("distributions", "Excess of each run", caption, table, chart)


@unchecked
def targets_reached(results: Results, axis: str = "seconds") -> Figure:
    table = ecdf(results, axis=axis)
    share = alt.Y(
        "share:Q",
        title="targets reached",
        scale=alt.Scale(domain=[0, 1]),
        axis=alt.Axis(format="%", tickCount=5),
    )
    chart = alt.Chart(DATA).mark_line(interpolate="step-after", strokeWidth=2)
    chart = chart.encode(
        x=budget_axis(table["budget"], AXES[axis], log=True),
        y=share,
        tooltip=["algorithm:N", alt.Tooltip("share:Q", format=".1%")],
        **line_styles(results),
    )
    caption = f"The ECDF over all runs and {len(TARGETS)} targets: excesses from 10% down to 0.01%, and 0."
    return figure("ecdf", "Targets reached", caption, table, chart.properties(width=WIDTH, height=300))


@unchecked
def landscape(results: Results) -> Figure:
    table = landscapes.landscape(results)
    legend = alt.Legend(orient="top", columns=2, labelLimit=360, title=None, symbolOpacity=1)
    base = alt.Chart().encode(
        x=alt.X("lambda:Q", title="λ", axis=alt.Axis(tickCount=5, labelSeparation=8)),
        color=alt.Color(
            "study:N",
            scale=alt.Scale(domain=list(table["study"].unique()), range=list(PALETTE)),
            legend=legend,
        ),
    )

    def panel(measure: str, title: str) -> Any:
        y: dict[str, Any] = {"title": title, "scale": alt.Scale(zero=False)}
        spread = base.transform_calculate(
            low=f"max(0, datum.{measure} - datum.{measure}_sd)",
            high=f"min(1, datum.{measure} + datum.{measure}_sd)",
        )
        band = spread.mark_area(opacity=0.15).encode(y=alt.Y("low:Q", **y), y2="high:Q")
        line = base.mark_line(point=True).encode(
            y=alt.Y(f"{measure}:Q", **y), tooltip=["lambda:Q", f"{measure}:Q"]
        )
        return alt.layer(band, line).properties(width=340, height=260)

    chart = alt.hconcat(
        panel("density", "local optima per move"), panel("escaping_rate", "escaping rate"), data=DATA
    )
    caption = "Means over the repeats, ± one standard deviation. The paper reads lower as smoother."
    return figure("landscape", "Local optimum density and escaping rate", caption, table, chart)
