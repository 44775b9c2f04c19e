import dataclasses
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pytest
from campaign_helpers import campaign
from helpers import ROOT, cli_json, run, summary
from made_up import add_run

import lsils
from lsils import analysis
from lsils.campaign import settings
from lsils.campaign.spec import Campaign
from paper import landscapes, reduced
from paper.claims import CLAIMS, Beats, Falls
from paper.evidence import Study, studies
from paper.verdicts import outcome


def paper(*arguments):
    return run([sys.executable, "-m", "paper", *arguments], env={"PYTHONPATH": str(ROOT)})


@pytest.mark.parametrize(("problem", "hours"), [("ubqp", 200 * 67 * 1000 / 3600), ("tsp", 1400 * 16 / 60)])
def test_the_full_campaigns(published, problem, hours):
    plan = cli_json("run", ROOT / "jobs" / f"paper-{problem}.toml", "--out", "out", "--dry-run")
    assert (plan["planned"], plan["core_hours"]) == (1400, pytest.approx(hours))


def test_the_reduced_campaigns_have_all_that_the_claims_name():
    paths = reduced.campaign_files(Path("out"))
    assert len(paths) == 4
    for path in paths:
        problem, short = path.stem.split("-")[0], settings.load(path, Campaign)
        full = Campaign(**tomllib.loads((ROOT / "jobs" / f"paper-{problem}.toml").read_text()))
        assert (short.instances, short.ranks, short.algorithms[:7]) == (full.instances, 16, full.algorithms)
        labels = [entry.label or entry.name for entry in short.algorithms]
        assert labels[7:] == ["pi-ils no-worse", "auto"]
        parts = [part for claim in CLAIMS if claim.study == problem for part in claim.parts]
        assert {name for part in parts for pair in part.statements for name in pair} == set(labels[:7])
        assert {name for part in parts for name in part.instances} == {one.name for one in short.instances}


def test_of_runs_that_reach_the_best_known_value_the_sooner_is_better():
    for algorithm, value, seconds in [("a", 100, 1), ("a", 100, 2), ("b", 100, 900), ("b", 101, 0)]:
        add_run(algorithm, value, seconds_to_best=seconds)
    study = Study("tsp", "", "", analysis.load("results"))
    found = outcome(*study.sample(Beats("a", "b"), "a"))
    assert (found.holds, found.effect) == (True, 1)


def test_the_landscape_study_has_its_elites_and_resumes(published):
    landscapes.run(Path("out"), ["bqp2500.1"], moves=3000, repeats=2)
    kept, cut = (Path(f"out/landscapes/bqp2500.1-{kind}/run.json") for kind in ("best-known", "local"))
    written = kept.stat().st_mtime_ns
    cut.write_text(cut.read_text().replace("finished", "interrupted"))
    landscapes.run(Path("out"), ["bqp2500.1"], moves=3000, repeats=2)
    assert (kept.stat().st_mtime_ns, summary(cut.parent)["status"]) == (written, "finished")

    (study,) = studies(Path("out"))
    best_known = Falls("density", "best known")
    assert len(study.sample(best_known, "bqp2500.1").x) == 22
    assert len(study.sample(Falls("density", "local optimum"), "bqp2500.1").x) == 22
    other = dataclasses.replace(study.results, landscapes=study.results.landscapes.assign(elite_value=7))
    assert len(study._replace(results=other).sample(best_known, "bqp2500.1").x) == 0


def test_an_elite_that_is_not_the_best_known_is_refused(monkeypatch):
    monkeypatch.setattr(landscapes, "MOST_ITERATIONS", 1)
    with pytest.raises(lsils.RunError, match="not the best known 3931583"):
        landscapes.best_known_solution(lsils.read("p3000.1"))


def test_from_campaigns_to_verdicts(published):
    """A rival with no kick to speak of loses for certain, under whatever label."""
    weak = {"name": "ils", "options": {"kick": 1, "descent": "first"}}
    instances = [{"name": "bqp2500.1"}, *({"name": f"bqp2500.{number}"} for number in range(2, 5))]
    algorithms = [{**weak, "label": "ils"}, {"name": "tabu", "label": "gh"}]
    file = campaign(instances=instances, algorithms=algorithms, runs=4, ranks=1, iterations=3)
    cli_json("run", file, "--out", "out/one")
    done = paper("verdicts", "out")
    assert done.returncode == 0, done.stderr
    verdicts = pd.read_csv("out/verdicts/verdicts.csv", index_col="claim")
    assert list(verdicts["verdict"]) == ["undecided"] * 3 + ["contradicted"] + ["undecided"] * 6
    assert verdicts.loc[4, "holds_on"] == "0 of 4 (6 missing)"
    assert verdicts.loc[7, "setting"] == "no runs"
    assert len(pd.read_csv("out/verdicts/summary.csv")) == 8
    assert Path("out/verdicts/one.png").read_bytes().startswith(b"\x89PNG")


def test_an_empty_folder_is_named():
    done = paper("verdicts", ".")
    assert (done.returncode, "holds no campaign" in done.stderr) == (2, True)


def test_the_page_gives_the_computed_verdicts():
    page = (ROOT / "docs" / "reproduction.md").read_text()
    computed = pd.read_csv(ROOT / "docs" / "reproduction" / "verdicts.csv").sort_values("setting")
    for claim in CLAIMS:
        rows = computed[computed["claim"] == claim.number]
        cells = " | ".join(rows["verdict"] + ": " + rows["holds_on"])
        assert f"\n| {claim.number} | {claim.text} | {cells} |\n" in page
