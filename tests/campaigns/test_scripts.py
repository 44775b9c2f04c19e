"""What would be sent to SLURM. tests/cluster sends it."""

import os
import re
import shlex
from pathlib import Path

import pytest
from campaign_helpers import campaign, write_toml
from helpers import ROOT, cli, cli_json

from lsils import InputError
from lsils.campaign import planning
from lsils.campaign.slurm import commands, packing
from lsils.campaign.slurm.cluster import Cluster
from lsils.campaign.slurm.script import script


def cluster(**keys):
    return Cluster.load(write_toml("cluster.toml", **keys))


def runs(**keys):
    return planning.plan(campaign(**{"iterations": None, **keys}), Path("out")).plan.runs()


def test_short_runs_are_packed_and_arrays_split():
    planned = runs(algorithms=["ils", "pi-ils"], ranks=16, runs=100, time=60)
    arrays = packing.arrays(planned, cluster(job_minutes=10), 5)
    assert [(array.ranks, len(array.jobs)) for array in arrays] == [
        (16, 5),
        (16, 5),
        (16, 3),
        (1, 5),
        (1, 5),
        (1, 3),
    ]
    sent = [run.id for array in arrays for job in array.jobs for run in job]
    assert sorted(sent) == sorted(run.id for run in planned)
    for array in arrays:
        assert all(run.cell.ranks == array.ranks for job in array.jobs for run in job)
        assert max(map(len, array.jobs)) + 2 < array.minutes <= 14


def test_wall_time_follows_the_budget():
    def minutes(site, **keys):
        return packing.arrays(runs(runs=1, **keys), site, 10)[0].minutes

    assert minutes(cluster(), time=6000) == 120
    assert minutes(cluster(slowdown=2), time=6000) == 235
    assert minutes(cluster(wall_minutes=7), time=6000) == 7
    assert minutes(cluster(), iterations=10**8) > 10 * minutes(cluster(), iterations=10**6)
    with pytest.raises(InputError, match="needs a job of 120 minutes, but max_minutes is 60"):
        minutes(cluster(max_minutes=60), time=6000)


def test_jobs_stay_within_the_partitions_limit():
    assert (
        max(array.minutes for array in packing.arrays(runs(runs=50, time=60), cluster(max_minutes=15), 99))
        <= 15
    )


@pytest.mark.parametrize(
    ("ranks", "per_node", "flags"),
    [
        (16, None, "nodes=1-16 ntasks=16"),
        (16, 64, "nodes=1 ntasks-per-node=16"),
        (16, 12, "nodes=2 ntasks-per-node=8"),
    ],
)
def test_the_layout_of_ranks(ranks, per_node, flags):
    text = script(cluster(tasks_per_node=per_node), Path("/out"), ranks, 5).text(3)
    assert all(f"#SBATCH --{flag}\n" in text for flag in flags.split())


def test_every_key_reaches_the_script():
    keys = {"partition": "p", "account": "a", "qos": "q", "constraint": "x&y", "memory": "2G", "mpi": "pmix"}
    site = cluster(
        **keys, max_running=2, setup=["module load z"], sbatch={"mail_type": "FAIL", "exclusive": True}
    )
    lines = script(site, Path("/out"), 4, 9).text(3).splitlines()
    flags = "partition=p account=a qos=q constraint='x&y' mem-per-cpu=2G time=9"
    flags += " array=0-2%2 mail-type=FAIL exclusive"
    assert {f"#SBATCH --{flag}" for flag in flags.split()} <= set(lines)
    assert lines.index("module load z") < len(lines) - 1
    assert "--mpi=pmix" in lines[-1]


def test_paths_stay_single_words():
    out = Path('/data/it\'s a,b:"c" $(touch x)')
    site = cluster(image="my images/a.sif", binds=["x y:/z:ro"])
    words = shlex.split(script(site, out, 2, 5).text(1).splitlines()[-1])
    assert {
        str(Path("my images/a.sif").absolute()),
        f"{Path('x y').absolute()}:/z:ro",
        str(out / "slurm"),
    } <= set(words)
    with pytest.raises(InputError, match="a path with '%'"):
        script(site, Path("/100%j"), 2, 5)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"partion": "x"}, "Did you mean 'partition'"),
        ({"memory": "lots"}, "an amount for each rank"),
        ({"account": "a\nrm -rf x"}, "one line of text"),
        ({"sbatch": {"ntasks": 3}}, "lsils sets --ntasks itself"),
        ({"sbatch": {"--exclusive": True}}, "without the dashes"),
        ({"tasks_per_node": 0}, "greater than or equal to 1"),
    ],
)
def test_bad_cluster_files_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        cluster(**keys)


@pytest.mark.parametrize(
    "template", sorted((ROOT / "jobs").glob("cluster*.toml")), ids=lambda path: path.name
)
def test_templates_are_valid_with_every_line_in_use(template):
    Path("all.toml").write_text(re.sub(r"^# (\w+ = )", r"\1", template.read_text(), flags=re.MULTILINE))
    assert Cluster.load(template).partition is None
    used = Cluster.load(Path("all.toml"))
    assert used.partition == "batch"
    if template.name == "cluster.toml":
        assert used.model_fields_set == set(Cluster.model_fields) - {"format_version"}


def test_a_dry_run_needs_no_slurm_and_writes_nothing():
    campaign(algorithms=["pi-ils"], ranks=8, runs=10, iterations=None, time=900)
    arguments = [
        "submit",
        "campaign.toml",
        "--cluster",
        write_toml("cluster.toml", image="a.sif"),
        "--out",
        "out",
    ]
    document = cli_json(*arguments, "--dry-run", env={"PATH": ""})
    assert (document["core_hours"], len(document["scripts"])) == (20, 1)
    assert 20 < document["most_core_hours"] < 30
    assert "20.0 core hours" in cli(*arguments, "--dry-run").stdout
    done = cli(*arguments, env={"PATH": ""})
    assert (done.returncode, "there is no sbatch here" in done.stderr) == (2, True)
    assert sorted(os.listdir()) == ["campaign.toml", "cluster.toml"]


def test_a_surrounding_jobs_variables_are_hidden_but_not_the_way_to_slurm(monkeypatch):
    for key in ("SLURM_CONF", "SLURM_NTASKS", "SLURM_MEM_PER_NODE", "PMI_RANK"):
        monkeypatch.setenv(key, "1")
    with commands.outside_any_job():
        assert [key for key in os.environ if key.startswith(("SLURM", "PMI"))] == ["SLURM_CONF"]
    assert os.environ["SLURM_NTASKS"] == "1"
