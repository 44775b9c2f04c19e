"""The Dockerfile, built by podman and run by buildah, since the tests cannot count on a Docker engine."""

import contextlib
import json
import os
import shutil
import signal
from pathlib import Path

import pytest
from browser import answers, chromium, free_port
from helpers import SAMPLES, background, descendants, run, traces, wait_until

pytestmark = pytest.mark.cluster

IMAGE = "localhost/lsils-test"


@pytest.fixture(scope="module")
def docker_run(tools, clone):
    flags = "FLAGS=--isolation chroot --network host --pull=never --build-arg BASE=localhost/python-base"
    built = run(["make", "docker", "DOCKER=podman", f"IMAGE={IMAGE}", flags], cwd=clone, timeout=900)
    assert built.returncode == 0, built.stderr[-3000:]
    settings = json.loads(run(["podman", "image", "inspect", IMAGE]).stdout)[0]["Config"]
    container = run(["buildah", "from", "--pull-never", IMAGE]).stdout.strip()

    def command(*arguments, flags=(), entrypoint=settings["Entrypoint"]):
        isolation = ["--isolation", "chroot", "--network", "host", "--env", "UCX_NET_DEVICES=lo"]
        return ["buildah", "run", *isolation, *flags, container, "--", *entrypoint, *arguments]

    def docker_run(*arguments, **settings):
        done = run(command(*arguments, **settings), timeout=900)
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
        return done.stdout

    docker_run.command, docker_run.settings = command, settings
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


def test_the_dashboard_runs_from_the_image(docker_run, real_results, tmp_path):
    # A published port needs the first; this test shares the machine's network, and so keeps to loopback.
    assert "LSILS_DASHBOARD_HOST=0.0.0.0" in docker_run.settings["Env"]
    shutil.copytree(real_results, "results")
    port, flags = free_port(), ["--user", "54321:54321", "--volume", f"{tmp_path}/results:/results:ro"]
    serve = ["dashboard", "/results", "--port", port, "--host", "127.0.0.1"]
    with background(*docker_run.command(*serve, flags=flags)) as server, chromium() as browser:
        try:
            wait_until(lambda: answers(f"http://127.0.0.1:{port}") or server.poll() is not None)
            page = browser.new_page()
            page.goto(f"http://127.0.0.1:{port}")
            page.locator('[aria-roledescription="bar"]').first.wait_for(timeout=60_000)
            assert page.get_by_text("60 of 60 runs done").is_visible()
        finally:
            for pid in descendants(server.pid):
                with contextlib.suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
