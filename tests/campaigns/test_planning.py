import os
import shutil
from pathlib import Path

import pytest
from campaign_helpers import campaign
from helpers import ROOT, SAMPLES, cli_json

from lsils import InputError
from lsils.campaign import planning
from lsils.campaign.plan import Plan


def plan(**keys):
    return planning.plan(campaign(**keys), Path("out")).plan


def identities(**keys):
    return {(run.cell.key, run.number, run.seed) for run in plan(**keys).runs()}


def test_a_campaign_is_instances_by_algorithms_by_runs():
    algorithms = ["ils", "pi-ils", {"name": "pc-lsils", "label": "constant", "schedule": "constant"}]
    made = plan(instances=["uniform20.1", "uniform20.2"], algorithms=algorithms, runs=5, ranks=16)
    assert len(made.runs()) == len({run.seed for run in made.runs()}) == 30
    assert [(cell.algorithm, cell.ranks) for cell in made.cells[:3]] == [
        ("ils", 1),
        ("pi-ils", 16),
        ("constant", 16),
    ]
    assert made.cells[2].parts["schedule"] == [0.06]


def test_growing_a_campaign_leaves_its_runs_as_they_are():
    grown = identities(
        instances=["uniform9.1", "uniform60.1"], algorithms=["gh", "ils"], runs=7, ranks=4, name="b"
    )
    assert identities() < grown


def test_names_and_labels_are_no_part_of_a_runs_identity():
    shutil.copy(SAMPLES / "spiral12.tsp", "renamed.tsp")
    relabelled = identities(instances=["renamed.tsp"], algorithms=[{"name": "ils", "label": "mine"}])
    assert relabelled == identities(instances=[SAMPLES / "spiral12.tsp"])


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 2},
        {"iterations": 51},
        {"time": 100},
        {"target": 5},
        {"ranks": 3},
        {"instances": ["uniform60.2"]},
        {"algorithms": [{"name": "pc-lsils", "schedule": "constant", "label": "pc-lsils"}]},
        {"algorithms": [{"name": "pc-lsils", "options": {"neighbours": 5}, "label": "pc-lsils"}]},
    ],
)
def test_any_change_of_content_makes_other_runs(change):
    usual = {"algorithms": ["pc-lsils"], "ranks": 2}
    before, after = plan(**usual), plan(**{**usual, **change})
    assert before.cells[0].folder != after.cells[0].folder
    assert before.runs()[0].seed != after.runs()[0].seed


def test_relative_paths_start_at_the_file():
    Path("study/data").mkdir(parents=True)
    for sample in ("spiral12.tsp", "matrix9.tsp", "pair.txt"):
        shutil.copy(SAMPLES / sample, "study/data")
    Path("uniform9.1").write_text("not this one")
    instances = ["data/*.tsp", {"name": "data/pair.txt:2", "sense": "min", "label": "low"}, "uniform9.1"]
    cells = planning.plan(campaign("study/c.toml", instances=instances), Path("out")).plan.cells
    assert [cell.instance for cell in cells] == ["matrix9", "spiral12", "low", "uniform9.1"]
    assert cells[2].sense == "min"


def test_the_target_can_be_each_instances_best_known_value():
    assert plan(instances=["p3000.1"], target="best_known").cells[0].budget["target"] == 3931583


@pytest.mark.parametrize(
    "label", ["../../up", "$(touch x)", 'it\'s "so"', "<b>", "=1+1", "a b/c", "..", "-rf", "λ"]
)
def test_a_label_stays_text_and_its_folder_inside(label):
    (cell,) = plan(
        instances=[{"name": "uniform9.1", "label": label}], algorithms=[{"name": "ils", "label": label}]
    ).cells
    assert cell.instance == cell.algorithm == label
    assert Path("out", cell.folder).resolve().parent.parent == Path("out/runs").resolve()
    assert all(
        part[0].isalnum() and part.replace("-", "").replace("+", "").isalnum()
        for part in cell.folder.split("/")
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"rank": 4}, "unknown key 'rank'. Did you mean 'ranks'. Valid: .*instances, algorithms, runs"),
        (
            {"algorithms": ["ils", {"name": "gh", "scale": 5}]},
            "algorithms, entry 2: unknown key 'scale'.* options",
        ),
        ({"algorithms": [{"label": "x"}]}, "algorithms, entry 1, name is missing"),
        ({"algorithms": [3]}, "expected a name or a table, not 3"),
        ({"algorithms": "ils"}, "algorithms: input should be a valid list; it is 'ils'"),
        ({"algorithms": []}, "at least 1 item"),
        ({"algorithms": ["pclsils"]}, "Did you mean 'pc-lsils'"),
        ({"instances": None}, "instances is missing"),
        ({"instances": ["uniform9.1", "no/file"]}, "there is no file"),
        ({"instances": ["*.tsp"]}, "no file matches"),
        (
            {"instances": ["uniform9.1", "p3000.1"], "algorithms": ["ssa"]},
            "ssa on p3000.1: ssa is for the TSP only",
        ),
        ({"iterations": None}, "give a budget"),
        ({"time": "60"}, "time: input should be a valid number"),
        ({"runs": 0}, "runs: input should be greater than or equal to 1"),
        ({"runs": 10**6, "algorithms": ["ils", "gh"]}, "2,000,000 runs; the limit"),
        ({"target": "best_known"}, "no best known value"),
        ({"target": "best"}, 'a number or "best_known"'),
        ({"format_version": 2}, "format_version: input should be 1"),
        ({"algorithms": ["ils", {"name": "ils", "label": "again"}]}, "is the same work as ils"),
        (
            {"algorithms": ["ils", {"name": "gh", "label": "ils"}]},
            "two different algorithms are both called 'ils'",
        ),
        ({"algorithms": [{"name": "ils", "ranks": 4}]}, "ils runs on one rank"),
    ],
)
def test_faults_are_found_before_anything_is_written(keys, message):
    with pytest.raises(InputError, match=f"campaign.toml: .*{message}"):
        plan(**keys)
    assert os.listdir() == ["campaign.toml"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_from_windows(encoding):
    expected = plan(name="größe")
    Path("windows.toml").write_text(Path("campaign.toml").read_text(), encoding=encoding, newline="\r\n")
    assert planning.plan(Path("windows.toml"), Path("out")).plan == expected


@pytest.mark.parametrize(
    ("content", "message"), [(b"\nruns = = 2", "line 2"), (b'\nname = "\xe4"', "line 2: .*UTF-8")]
)
def test_broken_files_are_named_with_their_line(content, message):
    Path("broken.toml").write_bytes(content)
    with pytest.raises(InputError, match=message):
        planning.plan(Path("broken.toml"), Path("out"))


def test_a_dry_run_counts_and_writes_nothing():
    document = cli_json(
        "run",
        campaign(algorithms=["ils", "pi-ils"], ranks=16, runs=20, iterations=None, time=90),
        "--out",
        "out",
        "--dry-run",
    )
    assert (document["planned"], document["missing"], document["core_hours"]) == (40, 40, 20 * 17 * 90 / 3600)
    assert os.listdir() == ["campaign.toml"]


def test_a_later_releases_folder_is_left_alone():
    planning.plan(campaign(), Path("out")).write()
    path = Path("out/campaign.json")
    path.write_text(path.read_text().replace('"format_version": 1', '"format_version": 7'))
    for action in (plan, lambda: Plan.load(Path("out"))):
        with pytest.raises(InputError, match="format version 7"):
            action()


def test_the_quick_campaign_is_valid():
    assert len(planning.plan(ROOT / "jobs" / "quick.toml", Path("out")).plan.runs()) == 30
