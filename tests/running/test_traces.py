import errno
import fcntl
import json
import os
import random
import re
import shutil
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
from helpers import (
    LSILS,
    ROOT,
    background,
    cli,
    random_tsp,
    run,
    summary,
    traces,
    wait_for_traces,
    wait_until,
)

import lsils
from lsils import Algorithm, InputError, RunError
from lsils.traces import files

TSP = random_tsp(150)
VERSION_1 = ROOT / "tests" / "samples" / "format-1"


def test_the_documented_schema_is_the_files(monkeypatch):
    monkeypatch.setenv("SLURM_JOB_ID", "77")
    with pytest.raises(ZeroDivisionError):
        lsils.solve("p3000.1", time=1e6, callback=lambda _: 1 / 0, out="ubqp")
    lsils.solve(TSP, iterations=5, start=range(150), out="tsp")
    names = {"error"}
    for path in Path().glob("*/*.h5"):
        with h5py.File(path) as file:
            names |= {
                *file.attrs,
                *file,
                *(column for data in file.values() for column in data.dtype.names or ()),
            }
            assert file.attrs["job_id"] == "77"
            assert not any(data.dtype.hasobject for data in file.values())
    page = (ROOT / "docs" / "traces.md").read_text().split("## curve.npy")[0]
    first_cells = re.findall(r"^\| (`.*?) \|", page, re.MULTILINE)
    assert set(re.findall(r"`(\w+)`", " ".join(first_cells))) == names


@pytest.mark.parametrize("run_dir", ["fresh", VERSION_1])
def test_a_trace_holds_all_that_repeats_its_run(run_dir):
    algorithm = Algorithm(
        "pc-lsils", schedule=lambda share: share / 5, exchange_every=7, options={"neighbours": 6}
    )
    if run_dir == "fresh":
        lsils.solve("uniform60.1", algorithm, ranks=2, iterations=90, transport="in-process", out=run_dir)
    first = traces(run_dir)[0].attributes
    given = json.loads(first["parameters"])
    parts = {key: given[key] for key in ("schedule", "acceptance", "exchange_every", "options", "label")}
    problem = lsils.read(first["instance"])
    assert problem.checksum == first["checksum"]
    lsils.solve(
        problem,
        Algorithm(given["name"], **parts),
        **{key: given[key] for key in ("time", "iterations", "target")},
        ranks=first["ranks"],
        seed=first["seed"],
        transport=first["transport"],
        out="again",
    )
    for old, new in zip(traces(run_dir), traces("again"), strict=True):
        assert old.attributes["moves"] == new.attributes["moves"]
        assert np.array_equal(old.datasets["solution"], new.datasets["solution"])


def test_format_version_1_opens_whole():
    problem, described = lsils.read("uniform60.1"), summary(VERSION_1)
    assert (described["format_version"], described["status"]) == (1, "finished")
    assert problem.evaluate(problem.read_solution(VERSION_1 / "solution.tour")) == described["best"]
    for rank, trace in enumerate(traces(VERSION_1)):
        assert (trace.attributes["format_version"], trace.attributes["rank"]) == (1, rank)
        assert problem.evaluate(trace.datasets["solution"]) == trace.datasets["improvements"]["value"][-1]
        assert set(trace.datasets["arrivals"]["source"]) == {1 - rank}
        assert trace.datasets["samples"]["iteration"][-1] == 90


def test_foreign_damaged_and_newer_files_are_named():
    shutil.copy(VERSION_1 / "rank-0000.h5", "newer.h5")
    with h5py.File("newer.h5", "r+") as file:
        file.attrs["format_version"] = 99
    h5py.File("foreign.h5", "w").close()
    Path("cut.h5").write_bytes(Path("newer.h5").read_bytes()[:3000])
    for name, message in (
        ("newer", "format version 99"),
        ("foreign", "no format_version"),
        ("cut", "not a readable"),
    ):
        with pytest.raises(InputError, match=rf"{name}\.h5 .*{message}"):
            files.read(Path(f"{name}.h5"))


def test_a_trace_is_refreshed_and_can_be_read_and_held_open_meanwhile():
    with background(*LSILS, "solve", "uniform200.1", "--time", 1e6, "--out", "run"):
        wait_for_traces("run", 1)
        with h5py.File("run/rank-0000.h5") as held:
            iterations = set()

            def has_grown_twice():
                with h5py.File("run/rank-0000.h5") as file:
                    assert file.attrs["status"] == "running"
                    iterations.add(file.attrs["iterations"])
                return len(iterations) > 2

            wait_until(has_grown_twice)
            assert len(held["solution"][()]) == 200


def test_traces_need_no_locks():
    lsils.solve(TSP, iterations=5, out="run")
    with open("run/rank-0000.h5") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        trace = traces("run")[0]
        files.write(Path("run/rank-0000.h5"), trace)
    assert traces("run")[0].attributes == trace.attributes


def test_every_trace_opens_after_a_kill_at_any_moment():
    # Traces are written at every turn here, so that most kills land within a write.
    Path("script.py").write_text(
        "from lsils.run import tracing\nfrom lsils.cli import main\n"
        "tracing.LONGEST_PAUSE, tracing.LARGEST_SHARE = 0, 1\nmain()\n"
    )
    moments = random.Random(1)
    for attempt in range(5):
        arguments = [
            "uniform200.1",
            "--time",
            1e6,
            "--ranks",
            4,
            "--transport",
            "in-process",
            "--out",
            attempt,
        ]
        with background(LSILS[0], "script.py", "solve", *arguments):
            wait_for_traces(str(attempt), 4)
            time.sleep(moments.random() / 10)
        assert [len(trace.datasets["solution"]) for trace in traces(str(attempt))] == [200] * 4
        assert summary(str(attempt))["status"] == "running"


def test_a_disk_that_is_full_for_a_while_costs_nothing(monkeypatch):
    write, faults = files.write, [OSError(errno.ENOSPC, "No space left on device")]

    def fail_once(*args, **settings):
        if faults:
            raise faults.pop()
        write(*args, **settings)

    monkeypatch.setattr(files, "write", fail_once)
    lsils.solve(TSP, iterations=100, out="run")
    assert (faults, traces("run")[0].attributes["status"]) == ([], "finished")


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    if os.geteuid() != 0 or run(["mount", "-t", "tmpfs", "-o", "size=256k", "tmpfs", disk]).returncode:
        pytest.skip("mounting a small file system needs root")
    yield disk
    run(["umount", disk])


def test_a_full_disk_spoils_no_file_and_loses_no_result(small_disk):
    lsils.solve(TSP, iterations=5, out=small_disk / "earlier")
    earlier = {path: path.read_bytes() for path in (small_disk / "earlier").iterdir()}

    def fill_disk(_):
        with pytest.raises(OSError, match="No space"):
            (small_disk / "filler").write_bytes(bytes(2**20))

    with pytest.raises(RunError, match=r"cannot save .*No space left") as raised:
        lsils.solve(TSP, iterations=300, seed=1, callback=fill_disk, out=small_disk / "run")
    assert raised.value.result.best == lsils.solve(TSP, iterations=300, seed=1).best
    assert sorted(os.listdir(small_disk / "run")) == ["rank-0000.h5", "run.json"]
    assert (
        traces(small_disk / "run")[0].attributes["status"]
        == summary(small_disk / "run")["status"]
        == "running"
    )
    assert {path: path.read_bytes() for path in earlier} == earlier

    done = cli("solve", "uniform50.1", "--out", small_disk / "next")
    assert done.returncode == 2
    assert "No space left" in done.stderr
