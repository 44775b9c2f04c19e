"""The pages that compare algorithms."""

import streamlit as st

from lsils.analysis import charts, report
from lsils.analysis.curves import CENTRES
from lsils.analysis.results import AXES, Results
from lsils.analysis.statistics import ranking
from lsils.dashboard import widgets
from lsils.dashboard.widgets import computed

ALL = "All, as small multiples"
VIEWS = ("Tables", "Tests", "Distributions", "Targets")


def _has_finished_runs(results: Results) -> bool:
    if not results.groups:
        st.info("No run of this selection has finished yet.")
    return bool(results.groups)


def overview(results: Results) -> None:
    states = results.runs["state"].value_counts()
    done, total = int(states.get("done", 0)), len(results.runs)
    others = [
        f"{count:,} {str(state).replace('_', ' ')}" for state, count in states.items() if state != "done"
    ]
    st.progress(done / max(1, total), ", ".join([f"{done:,} of {total:,} runs done", *others]))
    ranked = computed(ranking, results)
    st.markdown(f"#### {widgets.plain(ranked.sentence)}", anchors=False)
    widgets.notes(results.notes)
    if ranked.instances:
        widgets.chart(computed(charts.overview, results, ranked))
    if len((unfinished := report.unfinished_table(results)).table):
        widgets.table(unfinished)


def curves(results: Results) -> None:
    widgets.notes(results.notes)
    if not _has_finished_runs(results):
        return
    instances = list(dict.fromkeys(group.instance for group in results.groups))
    with st.container(horizontal=True, vertical_alignment="bottom", gap="small"):
        shown = st.selectbox("Show", [ALL, *instances], key="show", bind="query-params", width=200)
        axis, centre = widgets.axis_choice(results), widgets.choice("Curve", list(CENTRES), "centre")
        log_x = st.toggle("Log budget", True, key="log_x", bind="query-params")
        log_y = st.toggle("Log excess", True, key="log_y", bind="query-params")
    if shown != ALL:
        results = computed(Results.select, results, instances=[shown])
    widgets.chart(computed(charts.excess_curves, results, axis, centre, log_x=log_x, log_y=log_y))


def comparison(results: Results) -> None:
    widgets.notes(results.notes)
    if not _has_finished_runs(results):
        return
    with st.container(horizontal=True, vertical_alignment="bottom", gap="small"):
        view, axis = widgets.choice("View", VIEWS, "view"), widgets.axis_choice(results)
        at = st.number_input(
            f"At {AXES[axis]}",
            0.0,
            value=None,
            format="%g",
            placeholder="the end",
            key="at",
            bind="query-params",
            width=170,
        )
    if view == "Tables":
        label = "Success: an excess, in %, of"
        percent = st.number_input(label, value=0.0, format="%g", key="target", bind="query-params", width=200)
        widgets.table(computed(report.summary_table, results, at, axis, percent / 100))
    elif view == "Tests":
        ranked = computed(ranking, results, at=at, axis=axis)
        if ranked.critical_difference is not None:
            widgets.chart(computed(charts.critical_difference, results, ranked))
        widgets.table(report.ranking_table(ranked))
        widgets.table(computed(report.tests_table, results, at, axis))
    elif view == "Distributions":
        widgets.chart(computed(charts.distributions, results, at, axis))
    elif results.complete_instances():
        widgets.chart(computed(charts.targets_reached, results, axis))
