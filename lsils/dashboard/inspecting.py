"""The pages that look inside one run, and at landscapes."""

from pathlib import Path

import streamlit as st

from lsils.analysis import charts, report, run_charts, text_tables
from lsils.analysis.figure import colour_of
from lsils.analysis.one_run import OneRun
from lsils.analysis.results import AXES, Results
from lsils.dashboard import widgets
from lsils.dashboard.widgets import computed

SLIDER_STEPS = 200


@st.cache_resource(max_entries=4, show_spinner=False)
def _read(run_dir: Path, reference: float, changed: int) -> OneRun:
    return OneRun.read(run_dir, reference)


def one_run(results: Results) -> None:
    runs = results.runs[results.runs["run_dir"].notna()]
    if not len(runs):
        st.info("No run of this selection has begun yet.")
        return
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        for column in ("instance", "algorithm", "run"):
            options = runs[column].unique().tolist()
            runs = runs[
                runs[column] == st.selectbox(column.title(), options, key=f"of_{column}", bind="query-params")
            ]
        axis = widgets.axis_choice(results)
    row = runs.iloc[0]
    run_dir = row["run_dir"]
    run = _read(run_dir, row["reference"], run_dir.stat().st_mtime_ns if run_dir.exists() else 0)
    cause = f": {row['cause']}" if isinstance(row["cause"], str) else "."
    widgets.notes(
        [*run.damaged, *([f"This run is {row['state'].replace('_', ' ')}{cause}"] * (row["state"] != "done"))]
    )
    if not run.traces:
        st.info("It has no trace to show.")
        return
    told, colour = run.leader.attributes, colour_of(results, row["algorithm"])
    best = text_tables.cell("best", float(told["best"]))
    st.text(f"Best {best}, on {told['ranks']} ranks with seed {told['seed']}. Files: {run_dir}")
    widgets.chart(run_charts.rank_curves(run, axis, colour))
    if run.weights(axis)["lambda"].any():
        widgets.chart(run_charts.weights(run, axis, colour))
    left, right = st.columns(2)
    if told["ranks"] > 1:
        with left:
            heading = st.container()
            share = st.slider(
                "Moment, in % of the run",
                0.0,
                100.0,
                100.0,
                100 / SLIDER_STEPS,
                "%g",
                key="moment",
                bind="query-params",
            )
            at = share / 100 * run.end(axis)
            st.text(f"After {text_tables.cell('', float(at))} {AXES[axis]}")
            widgets.chart(run_charts.torus(run, at, axis, colour), stretch=False, heading=heading)
    if (tour := run.tour()) is not None:
        with right if told["ranks"] > 1 else left:
            widgets.chart(run_charts.tour(tour, colour), stretch=False)


def landscape(results: Results) -> None:
    widgets.notes(results.damaged)
    if not len(results.landscapes):
        st.info("There is no landscape study here. To make one in this folder:")
        st.code("lsils landscape p3000.1 --out FOLDER/landscape", language="sh")
        return
    widgets.chart(computed(charts.landscape, results))
    widgets.table(computed(report.landscape_table, results))
