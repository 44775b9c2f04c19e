import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from campaign_helpers import finished
from helpers import ROOT, traces
from made_up import add_run, add_runs

from lsils import analysis
from lsils.analysis.loading import Loader
from lsils.analysis.one_run import OneRun


def test_without_a_best_known_value_the_best_here_serves_and_that_is_said():
    add_runs("x", [210, 220], best_known=None)
    add_run("y", 200, best_known=None)
    add_run("y", 1, best_known=None, status="interrupted")
    results = analysis.load("results")
    assert analysis.values(results.select(algorithms=["x"]))["excess"].tolist() == [0.05, 0.1]
    assert "No best known value for a: excess is over the best value found here." in results.notes


def test_failed_and_cut_short_runs_are_shown_and_never_averaged_in():
    add_run("x", 110)
    add_run("x", 150, status="failed", error="a rank died")
    add_run("x", 150, status="interrupted")
    results = analysis.load("results")
    assert results.runs["state"].tolist() == ["done", "failed", "cut_short"]
    assert analysis.summary(results).loc[0, ["runs", "unfinished", "mean"]].tolist() == [1, 2, 110]
    assert results.notes == ["Only the 1 finished runs are measured. Left out: 1 failed, 1 cut short."]


def test_unequal_budgets_and_ranks_records_and_zero_references_are_pointed_out():
    add_run("x", 99)
    add_run("y", 101, 102, time=20)
    add_run("x", 3, instance="zero", best_known=0)
    results = analysis.load("results")
    for note in (
        "Budgets differ: 10 s for x; 20 s for y",
        "Rank counts differ: 1 for x; 2 for y",
        "new record on a",
        "absolute gap",
    ):
        assert note in " ".join(results.notes)
    assert results.runs["excess"].tolist() == [-0.01, 0.01, 3]


def test_different_things_under_one_name_stay_apart():
    add_run("x", 101)
    add_run("x", 102, time=20)
    add_run("y", 103, checksum="other content")
    add_run("y", 104, instance="another name", checksum="a")
    add_run("z", 105)
    add_run("z", 106, folder="elsewhere")
    runs = analysis.load("results", "elsewhere", "results").runs
    assert runs["algorithm"].tolist() == [
        "x (10 s, 1 ranks)",
        "x (20 s, 1 ranks)",
        "y",
        "y",
        "z (results)",
        "z (elsewhere)",
    ]
    assert runs["instance"].tolist() == ["a", "a", "a (other , min)", "a", "a", "a"]


def test_an_empty_folder_gives_empty_tables():
    results = analysis.load(".")
    for measure in (
        analysis.summary,
        analysis.values,
        analysis.curves,
        analysis.ecdf,
        analysis.pairwise,
        analysis.landscape,
    ):
        assert measure(results).empty
    assert analysis.ranking(results).sentence == "No run has finished yet."


def test_curves_are_those_of_the_traces_with_or_without_the_cache(real_results):
    shutil.copytree(real_results, "copy")
    for path in Path("copy").rglob("curve.npy"):
        path.unlink()
    cached, plain = analysis.load(real_results), analysis.load("copy")
    for axis in ("seconds", "iterations"):
        pd.testing.assert_frame_equal(analysis.curves(cached, axis=axis), analysis.curves(plain, axis=axis))
    at_40 = analysis.values(cached, at=40, axis="iterations").merge(
        cached.runs, on=["instance", "algorithm", "run"]
    )
    assert len(at_40) == 60
    for row in at_40.itertuples():
        rows = np.concatenate([trace.datasets["improvements"] for trace in traces(row.run_dir)])
        assert row.value == getattr(np, row.sense)(rows["value"][rows["iteration"] <= 40])


def test_a_damaged_file_is_named_and_the_rest_still_shows(real_results):
    shutil.copytree(real_results, "copy")
    runs = finished(Path("copy").resolve())
    damaged = [
        runs[0] / "rank-0001.h5",
        runs[1] / "rank-0000.h5",
        runs[2] / "run.json",
        Path("copy/landscape/landscape.h5"),
    ]
    for path in (*damaged, runs[1] / "curve.npy", runs[3] / "curve.npy"):
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    results = analysis.load("copy")
    assert all(str(path) in " ".join(results.notes) for path in damaged)
    assert results.runs["state"].value_counts().to_dict() == {"done": 58, "damaged": 2}
    assert len(OneRun.read(runs[0], np.nan).traces) == 3


def test_a_loader_follows_a_folder():
    add_run("x", 101)
    loader = Loader([Path("results")])
    first = loader.results()
    assert loader.results() is first
    add_run("x", 103)
    assert analysis.summary(loader.results()).loc[0, "mean"] == 102


@pytest.mark.parametrize(
    ("sample", "states"), [("format-1", ["done"]), ("campaign-1", ["done", "not_begun"])]
)
def test_format_version_1_loads(sample, states):
    results = analysis.load(ROOT / "tests" / "samples" / sample)
    assert (results.runs["state"].tolist(), results.damaged) == (states, [])
    assert analysis.summary(results).loc[0, "best"] == results.runs.loc[0, "best"]


def test_the_elites_on_the_torus_are_those_that_the_ranks_sampled(real_results):
    runs = analysis.load(real_results).select(algorithms=["pc-lsils"]).runs
    borrowed = 0
    for row in runs[runs["run"] == 1].itertuples():
        run = OneRun.read(row.run_dir, row.reference)
        for rank, trace in enumerate(run.traces):
            for sample in trace.datasets["samples"]:
                held = run.elites(sample["seconds"], "seconds").iloc[rank]
                assert (held["elite_rank"], held["elite"]) == (sample["elite_rank"], sample["elite"])
                borrowed += held["elite_rank"] != rank
    assert borrowed
