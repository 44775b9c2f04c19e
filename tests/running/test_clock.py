import gc
import time

import pytest
from helpers import random_tsp

import lsils
from lsils.search.loop import Search

HOUR = 3600


class Garbage:
    def __init__(self, when_freed):
        self.cycle, self.when_freed = self, when_freed

    def __del__(self):
        self.when_freed()


@pytest.mark.parametrize(("generation", "hours_charged"), [(0, 1), (2, 0)])
def test_a_rank_pays_for_its_own_garbage_but_not_for_a_full_collection(
    monkeypatch, generation, hours_charged
):
    hours, real_time, search = [], time.thread_time, Search.run

    def collect_and_search(self):
        gc.disable()
        Garbage(lambda: hours.append(HOUR))
        gc.collect(generation)
        gc.enable()
        return search(self)

    monkeypatch.setattr(time, "thread_time", lambda: real_time() + sum(hours))
    monkeypatch.setattr(Search, "run", collect_and_search)
    callbacks = list(gc.callbacks)
    result = lsils.solve(random_tsp(30), "pc-lsils", ranks=4, iterations=50, transport="in-process")
    assert len(hours) == 4
    assert result.seconds // HOUR == hours_charged
    assert gc.callbacks == callbacks
