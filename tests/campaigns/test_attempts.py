"""Claims, with no processes: who may take a run, and when."""

import dataclasses
import os
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from campaign_helpers import campaign
from helpers import SAMPLES, wait_until

from lsils.campaign import attempts, owner, planning
from lsils.campaign.attempts import Attempt
from lsils.campaign.owner import Owner
from lsils.traces import run_folder

OUT = Path("out")
ME = Owner.this_process("command", "worker", None)
DEAD = dataclasses.replace(ME, command="earlier", started="another process with this pid")
ELSEWHERE = dataclasses.replace(ME, command="other", machine="another machine", job="7_1")


@pytest.fixture
def run(monkeypatch):
    monkeypatch.setattr("fcntl.flock", None)
    monkeypatch.setattr("fcntl.lockf", None)
    return planning.plan(campaign(instances=[SAMPLES / "spiral12.tsp"]), OUT).plan.runs()[0]


def test_of_many_claims_at_once_one_wins(run):
    for generation in range(1, 30):
        with ThreadPoolExecutor(8) as pool:
            (won,) = filter(None, pool.map(lambda _: attempts.claim(OUT, run, ME), range(8)))
        assert won.name == f"001.try{generation}"
        DEAD.write(won)


def test_an_owner_elsewhere_lives_by_its_heartbeat_or_by_the_queue(run):
    folder = attempts.claim(OUT, run, ELSEWHERE)
    assert attempts.claim(OUT, run, ME) is None
    states = [Attempt.read(folder, queue).status for queue in ({"7_1": "RUNNING"}, {"7_1": "PENDING"}, {})]
    assert states == ["running", "dead", "dead"]
    os.utime(folder / owner.OWNER, (0, time.time() - owner.DEAD_AFTER_SECONDS - 1))
    assert attempts.claim(OUT, run, ME).name == "001.try2"


def test_the_heartbeat_keeps_a_claim(run, monkeypatch):
    monkeypatch.setattr(owner, "HEARTBEAT_SECONDS", 0.01)
    folder = attempts.claim(OUT, run, ELSEWHERE)
    os.utime(folder / owner.OWNER, (0, 0))
    assert Attempt.read(folder).status == "dead"
    with owner.heartbeat(folder):
        wait_until(lambda: Attempt.read(folder).status == "running")


def test_a_requeued_job_takes_over_from_itself(run):
    attempts.claim(OUT, run, ELSEWHERE)
    assert attempts.claim(OUT, run, dataclasses.replace(ME, job="7_1")).name == "001.try2"


def test_a_failed_run_waits_for_the_next_command(run):
    run_folder.mark_unfinished(attempts.claim(OUT, run, ME), "failed", "why")
    assert attempts.claim(OUT, run, ME) is None
    assert attempts.claim(OUT, run, dataclasses.replace(ME, command="next")).name == "001.try2"


def test_a_run_that_finished_just_before_a_kill_is_kept(run):
    run_folder.write_summary(attempts.claim(OUT, run, DEAD), {"status": "finished", "best": 7})
    assert attempts.claim(OUT, run, ME) is None
    assert os.listdir(OUT / run.cell.folder) == ["001"]
    assert run_folder.read_summary(attempts.folder_of(OUT, run))["best"] == 7


def test_an_owner_wrongly_taken_for_dead_cannot_replace_the_result(run):
    slow, quick = attempts.claim(OUT, run, DEAD), attempts.claim(OUT, run, ME)
    run_folder.write_summary(quick, {"status": "finished", "best": 1})
    attempts.publish(OUT, run, quick)
    slow.mkdir()
    run_folder.write_summary(slow, {"status": "finished", "best": 2})
    attempts.publish(OUT, run, slow)
    assert os.listdir(OUT / run.cell.folder) == ["001"]
    assert run_folder.read_summary(attempts.folder_of(OUT, run))["best"] == 1
