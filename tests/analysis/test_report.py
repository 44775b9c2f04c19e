import csv
import io
import itertools
import json
import os
import re
import shutil
import xml.etree.ElementTree as ET
from html import escape
from pathlib import Path

import altair as alt
import pandas as pd
import pytest
from campaign_helpers import AWKWARD
from helpers import LSILS, as_plain_user, cli, cli_json, run
from made_up import add_run, add_runs

from lsils import analysis
from lsils.analysis import charts, run_charts, text_tables
from lsils.analysis.figure import PALETTE
from lsils.analysis.one_run import OneRun

FIGURES = ["critical-difference", "curves", "distributions", "ecdf", "landscape", "ranking"]


@pytest.fixture(scope="module")
def report(real_results, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    return folder, cli_json("report", real_results, "--out", folder)


def test_the_summary_is_that_of_the_runs(report, real_results):
    told = pd.DataFrame(json.loads(path.read_text()) for path in real_results.glob("runs/*/*/*/run.json"))
    assert len(report[1]["summary"]) == 12
    for row in report[1]["summary"]:
        runs = told[(told["instance"] == row["instance"]) & (told["algorithm"] == row["algorithm"])]
        assert (row["runs"], row["best"]) == (5, runs["best"].agg(runs["sense"].iloc[0]))
        assert row["mean"] == pytest.approx(runs["best"].mean())
        if row["instance"] == "p3000.1":
            assert (row["mean_excess"], row["successes"]) == (
                pytest.approx(runs["excess"].mean()),
                (runs["excess"] == 0).sum(),
            )


def test_the_page_needs_no_network_and_labels_stay_text(report):
    folder, _ = report
    page = (folder / "index.html").read_text()
    assert page.count("<svg") == len(FIGURES)
    assert not re.search(r"<script|<link|<b>|src=|@import", page)
    assert all((folder / target).exists() for target in re.findall(r'href="([^"#]+)"', page))
    assert all(escape(label) in page for label in AWKWARD.values())


def test_figures_come_as_pdf_and_svg(report):
    figures = report[0] / "figures"
    assert sorted(path.stem for path in figures.glob("*.pdf")) == FIGURES
    assert all(path.read_bytes().startswith(b"%PDF") for path in figures.glob("*.pdf"))
    assert set(AWKWARD.values()) <= set(ET.parse(figures / "curves.svg").getroot().itertext())


def test_no_csv_cell_is_a_formula(report):
    cells = {
        cell
        for path in report[0].rglob("*.csv")
        for row in csv.reader(io.StringIO(path.read_text()))
        for cell in row
    }
    assert {f"'{AWKWARD['pi-gh']}", AWKWARD["pi-lsils"]} <= cells
    assert not any(cell.startswith("=") for cell in cells)
    assert text_tables.csv(pd.DataFrame({"a": ["-x"], "b": [-1.5]})) == "a,b\n'-x,-1.5\n"


@pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs pdflatex and pdftotext"
)
def test_the_latex_compiles_with_labels_as_text(report):
    shutil.copytree(report[0], "report")
    long = pd.DataFrame({"label": ["[1] a--b ~^{}|", "*star"] * 60})
    Path("report/tables/landscape.tex").write_text(text_tables.latex(long))
    done = run(
        ["pdflatex", "-halt-on-error", "-no-shell-escape", "tables.tex"], cwd="report", errors="replace"
    )
    assert done.returncode == 0, done.stdout[-2000:]
    text = run(["pdftotext", "-layout", "report/tables.pdf", "-"]).stdout
    for expected in ("=1+1 <b>b</b> *i*", "[x](y) $(z)$ ../λ", "(U+4E2D)", "[1] a--b"):
        assert expected in text
    assert text.count("*star") == 60


def test_charts_are_valid_vega_lite(real_results):
    results = analysis.load(real_results)
    ranked, run = analysis.ranking(results), OneRun.read(results.runs.loc[1, "run_dir"], 1e7)
    for figure in (
        charts.overview(results, ranked),
        charts.critical_difference(results, ranked),
        charts.excess_curves(results),
        charts.excess_curves(
            results.select(instances=["p3000.1"]), "iterations", "median", log_x=False, log_y=False
        ),
        charts.distributions(results),
        charts.targets_reached(results),
        charts.landscape(results),
        run_charts.rank_curves(run, "seconds", "red"),
        run_charts.weights(run, "seconds", "red"),
        run_charts.tour(run.tour(), "red"),
        run_charts.torus(run, 1, "seconds", "red"),
    ):
        alt.Root.validate(figure.spec)
        assert len(figure.table)


def lines_of(figure):
    paths = ET.fromstring(figure.file("svg")).iter("{http://www.w3.org/2000/svg}path")
    return [path for path in paths if path.get("aria-roledescription") == "line mark"]


def test_a_log_axis_has_room_for_zero_and_for_a_new_record():
    for algorithm, last in (("x", 101), ("y", 100), ("z", 99.9)):
        add_run(algorithm, [(0, 0, 150), (1, 1, last)])
    lines = lines_of(charts.excess_curves(analysis.load("results")))
    heights = [float(line.get("d").rpartition(",")[2]) for line in lines]
    assert heights == sorted(set(heights))  # SVG counts downwards
    assert len(heights) == 3


def test_the_labels_of_a_short_budget_do_not_touch():
    for instance in "ab":
        add_run("x", [(0.018, 0, 150), (0.03, 1, 101)], instance=instance, time=0.054)
    svg = ET.fromstring(charts.excess_curves(analysis.load("results")).file("svg"))
    places = sorted(
        {
            float(re.match(r"translate\(([^,]+)", label.get("transform"))[1])
            for label in svg.iter("{http://www.w3.org/2000/svg}text")
            if re.fullmatch(r"0\.0\d\d", label.text or "") and label.get("opacity") == "1"
        }
    )
    label_and_space = 28 + 4  # pixels
    assert min(right - left for left, right in itertools.pairwise(places)) > label_and_space


def test_an_algorithm_keeps_its_colour_under_any_selection():
    for number in range(12):
        add_runs(f"a{number}", [101 + number])
    results = analysis.load("results")
    everything, some = (
        lines_of(charts.excess_curves(one)) for one in (results, results.select(algorithms=["a3", "a10"]))
    )
    looks = [(line.get("stroke"), line.get("stroke-dasharray")) for line in everything]
    assert len(set(looks)) == 12
    assert {line.get("stroke") for line in some} == {PALETTE[3], PALETTE[0]}
    assert {(line.get("stroke"), line.get("stroke-dasharray")) for line in some} <= set(looks)


def test_a_read_only_folder_is_reported_on_from_here():
    add_run("x", 101, folder="kept")
    add_run("x", 101, folder="kept", status="failed", error="<b>why</b>")
    Path("kept").chmod(0o555)
    done = run([*as_plain_user(), *LSILS, "report", "kept"])
    assert (done.returncode, "x is the only algorithm" in done.stdout) == (0, True), done.stderr
    assert "&lt;b&gt;why" in Path("report/index.html").read_text()


def test_a_folder_without_results_says_how_to_get_some():
    done = cli("report", ".")
    assert (done.returncode, "lsils run CAMPAIGN.toml" in done.stderr, os.listdir()) == (2, True, [])


@pytest.mark.parametrize("axis", ["iterations", "seconds"])
def test_iohinspector_reads_the_export(real_results, axis):
    import iohinspector

    assert cli("export", real_results, "--out", "export", "--axis", axis).returncode == 0
    manager = iohinspector.DataManager()
    manager.add_folder("export/ioh")
    runs = analysis.load(real_results).runs
    read = manager.load(monotonic=False, include_meta_data=True).to_pandas()
    last = (
        read.sort_values("evaluations").groupby(["function_name", "algorithm_name", "run_id"])["raw_y"].last()
    )
    assert last.to_dict() == runs.set_index(["instance", "algorithm", "run"])["best"].to_dict()
    assert {(one.function.name, one.function.maximization) for one in manager.data_sets} >= {
        ("p3000.1", True)
    }

    tidy = pd.read_csv("export/improvements.csv").query("algorithm == 'pc-lsils' and axis == @axis")
    ours = runs[runs["algorithm"] == "pc-lsils"].set_index(["instance", "run"])["best"]
    assert tidy.groupby(["instance", "run"])["value"].last().to_dict() == ours.to_dict()
    assert len(pd.read_csv("export/runs.csv")) == 60
