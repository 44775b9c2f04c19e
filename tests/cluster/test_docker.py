"""The Dockerfile, built by podman and run by buildah, since the tests cannot count on a Docker engine."""

import json
from pathlib import Path

import pytest

from helpers import SAMPLES, run, traces

pytestmark = pytest.mark.cluster

IMAGE = "localhost/lsils-test"


@pytest.fixture(scope="module")
def docker_run(tools, clone):
    flags = "FLAGS=--isolation chroot --network host --pull=never --build-arg BASE=localhost/python-base"
    built = run(["make", "docker", "DOCKER=podman", f"IMAGE={IMAGE}", flags], cwd=clone, timeout=900)
    assert built.returncode == 0, built.stderr[-3000:]
    settings = json.loads(run(["podman", "image", "inspect", IMAGE]).stdout)[0]["Config"]
    container = run(["buildah", "from", "--pull-never", IMAGE]).stdout.strip()

    def docker_run(*arguments, flags=(), entrypoint=settings["Entrypoint"]):
        isolation = ["--isolation", "chroot", "--network", "host", "--env", "UCX_NET_DEVICES=lo"]
        done = run(
            ["buildah", "run", *isolation, *flags, container, "--", *entrypoint, *arguments], timeout=900
        )
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
        return done.stdout

    yield docker_run
    run(["buildah", "rm", container])
    run(["podman", "image", "rm", IMAGE])


def test_with_no_arguments_it_runs_an_mpi_job_and_not_as_root(docker_run):
    assert docker_run("-u", entrypoint=["id"]).strip() != "0"
    run_dir = docker_run().split()[-1]
    assert docker_run(run_dir, entrypoint=["ls"]).count(".h5") == 4


def test_results_reach_a_mounted_folder_under_any_user(docker_run, tmp_path):
    Path("trip.tsp").write_bytes((SAMPLES / "spiral12.tsp").read_bytes())
    tmp_path.chmod(0o777)
    flags = ["--user", "54321:54321", "--volume", f"{tmp_path}:/results"]
    arguments = [
        "solve",
        "trip.tsp",
        "--algorithm",
        "pc-lsils",
        "--ranks",
        2,
        "--iterations",
        99,
        "--out",
        "run",
    ]
    best = json.loads(docker_run(*arguments, "--json", flags=flags))["best"]
    assert min(trace.attributes["best"] for trace in traces("run")) == best
    assert Path("run/rank-0001.h5").stat().st_uid == 54321

    Path("c.toml").write_text(
        'instances = ["trip.tsp"]\nalgorithms = ["pc-lsils"]\nranks = 2\niterations = 9\n'
    )
    assert json.loads(docker_run("run", "c.toml", "--out", "out", "--json", flags=flags))["done"] == 1


def test_the_image_passes_the_mpi_tests(docker_run):
    report = docker_run(
        "-p", "no:cacheprovider", "/opt/lsils/tests/running/test_mpi.py", entrypoint=["pytest"]
    )
    assert " passed" in report
    assert "skipped" not in report
