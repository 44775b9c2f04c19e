import json
import os
import signal
from pathlib import Path

import pytest
import tutorial
from campaign_helpers import attempts, campaign, counts, finished, outcomes, stamps, write_toml
from helpers import SAMPLES, cli_json, run, summary, traces, wait_for_traces, wait_until

pytestmark = pytest.mark.cluster

SUBMIT = ["submit", "campaign.toml", "--cluster", "cluster.toml", "--out", "out"]


def prepare(site, cluster=None, **keys):
    """A campaign whose worlds span both nodes, in the image."""
    write_toml("cluster.toml", **{"image": site.clone / "lsils.sif", "tasks_per_node": 1, **(cluster or {})})
    campaign(**{"algorithms": ["pc-lsils"], "ranks": 2, **keys})
    site.must("make", "setup", cwd=site.clone)


def in_second_run(site, **cluster):
    """Submit three runs as one job, and return that job and its ranks once it is within the second."""
    prepare(site, cluster, runs=3, iterations=None, time=4)
    (job,) = site.json(*SUBMIT)["jobs"]
    wait_until(lambda: finished("out") and attempts("out"))
    return job, wait_for_traces(attempts("out")[0], 2)


def ended(site):
    wait_until(lambda: not site.queue())
    return site.json("status", "out")


def causes(document):
    return "\n".join(cause["cause"] for cause in document["causes"])


def assert_resumes(site, runs=3):
    """Submitting again does the rest, and nothing is lost or doubled."""
    before = stamps("out")
    assert counts(site.json(*SUBMIT, "--wait")) == [runs, runs, 0, 0, 0]
    assert before.items() <= stamps("out").items()
    assert (len(finished("out")), attempts("out")) == (runs, [])


def test_make_submit_in_a_fresh_clone_gives_the_local_values(site):
    out, label = Path.cwd() / 'it\'s a, b: "c"', "$(touch x) '../<b>"
    Path("my data").mkdir()
    Path("my data/q.txt").write_bytes((SAMPLES / "pair.txt").read_bytes())
    algorithms = ["lsils", {"name": "pc-lsils", "label": label}]
    campaign(
        name=label,
        instances=["uniform200.1", "my data/q.txt:2"],
        algorithms=algorithms,
        ranks=4,
        iterations=400,
    )
    write_toml(
        "cluster.toml", partition="debug", image=site.clone / "lsils.sif", mpi="pmi2", tasks_per_node=2
    )
    assert not (site.clone / ".venv").exists()
    given = [f"CAMPAIGN={Path.cwd()}/campaign.toml", f"CLUSTER={Path.cwd()}/cluster.toml", f"OUT={out}"]
    assert "0 of 8 runs done" in site.must("make", "submit", *given, cwd=site.clone)

    again = site.json(*SUBMIT[:-1], out)
    assert (again["jobs"], again["queued"] + again["running"] + again["done"]) == ([], 8)
    wait_until(lambda: not site.queue())
    assert counts(site.json("status", out)) == [8, 8, 0, 0, 0], site.lsils("status", out).stdout
    cli_json("run", "campaign.toml", "--out", "local")
    assert outcomes(out) == outcomes("local")

    ranks = next(traces(run) for run in finished(out) if summary(run)["ranks"] == 4)
    assert {rank.attributes["transport"] for rank in ranks} == {"mpi"}
    assert {path.stat().st_uid for path in out.rglob("*.h5")} == {site.account.pw_uid} != {0}
    job = site.must("scontrol", "show", "job", ranks[0].attributes["job_id"])
    assert "NodeList=n[1-2]" in job
    assert not list(Path().rglob("x"))


def test_a_users_code_reaches_the_image(site):
    prepare(site, {"tasks_per_node": 2})
    tutorial.save()
    submit = ["submit", "study.toml", *SUBMIT[2:]]
    site.json(*submit)
    Path("maxsat.py").write_text("raise SystemExit('edited while the jobs wait')")
    assert counts(ended(site)) == [16, 16, 0, 0, 0], site.lsils("status", "out").stdout
    tutorial.save()
    cli_json("run", "study.toml", "--out", "local", "--transport", "in-process")
    assert outcomes("out") == outcomes("local")


def test_arrays_are_split_at_the_sites_limit_from_inside_a_job_with_no_image(site):
    prepare(site, {"image": None, "job_minutes": 0.01, "tasks_per_node": None}, runs=5)
    assert "disabled" in site.run("sacct").stderr
    planned = site.json(*SUBMIT, "--dry-run")["scripts"]
    lsils = site.clone / ".venv" / "bin" / "lsils"
    sent = json.loads(site.must("srun", "--ntasks=1", "--mem=100", lsils, *SUBMIT, "--json"))["jobs"]
    assert [job.partition("_")[2] for job in sent] == ["0", "1", "2", "0", "1"]
    assert sorted(planned) == sorted(path.read_text() for path in Path("out/slurm").glob("*_submission.sh"))
    assert counts(ended(site)) == [5, 5, 0, 0, 0]


def test_scancel(site):
    job, _ = in_second_run(site)
    site.must("scancel", job)
    document = ended(site)
    assert (counts(document), document["cut_short"]) == ([3, 1, 0, 0, 2], 1)
    assert f"job {job} was cancelled" in causes(document)
    assert {trace.attributes["status"] for trace in traces(attempts("out")[0])} == {"interrupted"}
    assert_resumes(site)


def test_cancel_ends_this_campaigns_jobs_alone(site):
    prepare(site, {"sbatch": {"begin": "now+1hour"}, "job_minutes": 0.01})
    site.json(*SUBMIT)
    others = [
        *site.json(*SUBMIT[:-1], "other")["jobs"],
        site.must("sbatch", "--parsable", "-H", "--wrap=true").strip(),
    ]
    assert site.json("status", "out")["queued"] == 2
    assert "cancelled 2 jobs" in site.lsils("cancel", "out").stdout
    assert sorted(site.queue()) == sorted(others)
    document = site.json("status", "out")
    assert (counts(document), document["queued"]) == ([2, 0, 0, 0, 2], 0)
    assert len(site.json(*SUBMIT)["jobs"]) == 2


def test_the_time_limit(site):
    prepare(site, {"wall_minutes": 2}, runs=1, iterations=None, time=1000)
    site.json(*SUBMIT)
    document = ended(site)
    assert (counts(document), document["cut_short"]) == ([1, 0, 0, 0, 1], 1)
    assert "time limit" in causes(document)
    for trace in traces(attempts("out")[0]):
        assert (trace.attributes["status"], trace.attributes["iterations"] > 0) == ("interrupted", True)
    assert "1 runs to do" in site.lsils(*SUBMIT, "--dry-run").stdout


def test_a_requeue(site):
    job, _ = in_second_run(site)
    before = stamps("out")
    site.must("scontrol", "requeue", job)
    wait_until(lambda: "PENDING" in site.must("squeue", "--noheader", "--format=%T"))
    assert {trace.attributes["status"] for trace in traces(attempts("out")[0])} == {"interrupted"}
    document = site.json(*SUBMIT)
    assert (document["jobs"], document["queued"]) == ([], 2)
    assert "requeue" in causes(document)
    assert counts(ended(site)) == [3, 3, 0, 0, 0]
    assert before.items() < stamps("out").items()
    assert not attempts("out")


def test_one_rank_killed(site):
    _, pids = in_second_run(site)
    os.kill(pids[1], signal.SIGKILL)
    document = ended(site)
    assert counts(document) == [3, 1, 0, 1, 1]
    assert "a rank died or was killed" in causes(document)
    assert "task 1" in causes(document)
    assert_resumes(site)


def test_a_wrong_mpi_setting(site):
    prepare(site, {"mpi": "pmi9"})
    done = site.lsils(*SUBMIT)
    assert (done.returncode, "this SLURM has no mpi = 'pmi9'" in done.stderr, Path("out").exists()) == (
        2,
        True,
        False,
    )

    prepare(site, {"mpi": "none"})
    done = site.lsils(*SUBMIT, "--wait")
    assert (done.returncode, "2 failed" in done.stdout, Path("out/runs").exists()) == (1, True, False)
    assert "this one is rank 0 of 1" in causes(site.json("status", "out"))
    done = site.lsils("doctor", "--cluster", "cluster.toml")
    assert (done.returncode, "try --mpi=pmi2" in done.stdout) == (1, True)
    prepare(site)
    assert_resumes(site, 2)


def test_a_missing_image(site):
    prepare(site, {"image": "gone.sif", "sbatch": {"hold": True}})
    done = site.lsils(*SUBMIT)
    assert (done.returncode, "gone.sif does not exist. Build it" in done.stderr) == (2, True)

    # The login node has it, and the nodes do not.
    Path("gone.sif").touch()
    (job,) = site.json(*SUBMIT)["jobs"]
    Path("gone.sif").unlink()
    site.must("scontrol", "release", job)
    document = ended(site)
    assert (counts(document), "gone.sif" in causes(document)) == ([2, 0, 0, 2, 0], True)
    prepare(site)
    assert_resumes(site, 2)


def test_an_unwritable_results_folder(site):
    prepare(site, {"sbatch": {"hold": True}})
    Path("out").mkdir()
    done = site.lsils(*SUBMIT)
    assert (done.returncode, "cannot write results" in done.stderr, site.queue()) == (2, True, [])

    Path("out").rmdir()
    (job,) = site.json(*SUBMIT)["jobs"]
    Path("out/slurm").chmod(0o555)
    site.must("scontrol", "release", job)
    assert "the nodes cannot write there" in causes(ended(site))
    Path("out/slurm").chmod(0o755)
    prepare(site)
    assert_resumes(site, 2)


def test_a_full_results_folder(site):
    Path("out").mkdir()
    site.as_root("mount", "-t", "tmpfs", "-o", f"size=4m,uid={site.account.pw_uid}", "tmpfs", "out")
    try:
        in_second_run(site)
        with pytest.raises(OSError, match="No space"):
            Path("out/filler").write_bytes(bytes(2**23))
        document = ended(site)
        assert (document["done"], document["running"], "is full" in document["notes"][0]) == (1, 0, True)
        assert all(len(traces(attempt)) in (0, 2) for attempt in attempts("out"))
        assert "No space left" in site.lsils(*SUBMIT).stderr
        Path("out/filler").unlink()
        assert_resumes(site)
    finally:
        run(["umount", "--lazy", "out"])


def test_slurms_refusal_is_passed_on(site):
    prepare(site, {"partition": "nowhere"})
    done = site.lsils(*SUBMIT)
    assert (done.returncode, "invalid partition" in done.stderr.lower(), "Traceback" in done.stderr) == (
        2,
        True,
        False,
    )
    assert "there is no partition 'nowhere'" in site.lsils("doctor", "--cluster", "cluster.toml").stdout


def test_doctor_proves_one_world_and_notices_an_old_image(site):
    prepare(site)
    document = site.json("doctor", "--cluster", "cluster.toml")
    assert "2 ranks on n1 and n2 solved" in document["checks"][-1]["detail"]
    assert sorted(os.listdir()) == ["campaign.toml", "cluster.toml"]

    newer = site.clone / "lsils" / "newer.py"
    newer.write_text("# a change since the image was built\n")
    try:
        done = site.lsils("doctor", "--cluster", "cluster.toml")
    finally:
        newer.unlink()
    assert (done.returncode, done.stdout.count("Build the image again")) == (1, 2)


def test_solve_joins_the_world_of_srun(site):
    prepare(site)
    solve = [
        site.clone / ".venv" / "bin" / "lsils",
        "solve",
        "uniform99.1",
        "--algorithm",
        "pc-lsils",
        "--time",
        1,
    ]
    result = json.loads(
        site.must("srun", "--mpi=pmi2", "--nodes=2", "--ntasks=4", *solve, "--out", "run", "--json")
    )
    assert (result["ranks"], len(traces("run"))) == (4, 4)
    done = site.run("srun", "--ntasks=2", *solve, "--out", "alone")
    assert (done.returncode, done.stderr.count("rank 0 of 1"), Path("alone").exists()) == (2, 1, False)


def test_nodes_talk_by_tcp_unless_the_user_chooses(site):
    """Through UCX, a start fails only now and then, so this asks MPICH which way it took."""
    prepare(site, {"setup": ["export MPIR_CVAR_DEBUG_SUMMARY=1"]}, runs=1)
    (job,) = site.json(*SUBMIT, "--wait")["jobs"]
    assert "libfabric provider: tcp - 127.0.0.1" in Path(f"out/slurm/{job}_0_log.out").read_text()

    srun = ["srun", "--mpi=pmi2", "--nodes=2", "--ntasks=2", site.clone / ".venv" / "bin" / "lsils"]
    chosen = {"MPIR_CVAR_DEBUG_SUMMARY": "1", "MPIR_CVAR_CH4_NETMOD": "ucx"}
    assert "UCX netmod" in site.run(*srun, "solve", "uniform99.1", "--iterations", 9, env=chosen).stdout


def test_the_image_runs_a_small_mpi_job(site):
    site.must("make", "--file", site.clone / "Makefile", "sif-run", f"SIF={site.clone}/lsils.sif")
    (run_dir,) = Path("runs").iterdir()
    assert [trace.attributes["transport"] for trace in traces(run_dir)] == ["mpi"] * 4
