import numpy as np
from twins.rng import Xoshiro

from lsils.jit import rng


def test_twin_gives_the_published_sequence():
    twin = Xoshiro([1, 2, 3, 4])
    assert [twin.word() for _ in range(4)] == [11520, 0, 1509978240, 1215971899390074240]


def test_shuffle_agrees_with_the_twin():
    items, expected = np.arange(1000, dtype=np.int32), list(range(1000))
    rng.shuffle_front(items, 700, rng.seeded(5, 3))
    Xoshiro.of_rank(5, 3).shuffle_front(expected, 700)
    assert items.tolist() == expected


def test_seeds_and_ranks_give_different_streams():
    assert len({rng.seeded(seed, rank).tobytes() for seed in range(30) for rank in range(30)}) == 900
