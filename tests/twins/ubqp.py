"""The whole method for UBQP, as docs/method.md states it. Q is to be maximised."""

import numpy as np

from twins.rng import Xoshiro


def toy_matrix(elite):
    return np.where(np.outer(elite, elite) == 1, 1, -1)


def value(matrix, x):
    return x @ matrix @ x


def gains(matrix, x):
    flipped = x ^ np.eye(len(x), dtype=x.dtype)
    return ((flipped @ matrix) * flipped).sum(axis=1) - value(matrix, x)


class Rank:
    def __init__(self, q, seed, rank, first_improvement):
        self.q, self.rng, self.first_improvement = q, Xoshiro.of_rank(seed, rank), first_improvement
        self.bits = list(range(len(q)))
        self.current = np.array([self.rng.below(2) for _ in q])
        self.best = self.elite = self.current
        self.elite_rank = self.rank = rank
        self.told, self.moves = None, 0
        self.currents, self.smoothed = {}, {}

    def visit(self, x):
        self.current = x
        if value(self.q, x) > value(self.q, self.best):
            self.best = x

    def offer(self, solution, rank):
        if value(self.q, solution) > value(self.q, self.elite):
            self.elite, self.elite_rank = solution, rank

    def descend(self, matrix):
        while (gain := gains(matrix, self.current)).max() > 0:
            x = self.current.copy()
            x[np.argmax(gain > 0 if self.first_improvement else gain)] ^= 1
            self.visit(x)
            self.moves += 1
        self.offer(self.best, self.rank)

    def iterate(self, number, weight, scale, reject_worse):
        blend = (1 - weight) * self.q + scale * weight * toy_matrix(self.elite) if weight else self.q
        before, x, kick = self.current, self.current.copy(), max(1, len(self.q) // 4)
        self.rng.shuffle_front(self.bits, kick)
        x[self.bits[:kick]] ^= 1
        self.visit(x)
        self.descend(blend)
        if reject_worse and value(self.q, self.current) < value(self.q, before):
            self.current = before
        self.currents[number], self.smoothed[number] = value(self.q, self.current), value(blend, self.current)


def search(
    q,
    seed,
    iterations,
    *,
    schedule=(0,),
    scale=1,
    gh=False,
    first=False,
    reject_worse=False,
    torus=((),),
    every=0,
):
    ranks = [Rank(q, seed, rank, first) for rank in range(len(torus))]
    for rank in ranks:
        symmetric = (q + q.T) / 2
        for alpha in (6, 5, 4, 3, 2) if gh else ():
            rank.descend((symmetric / (np.abs(symmetric).max() + 1)) ** alpha)
        rank.descend(q)
    for done in range(iterations):
        if every and done and done % every == 0:
            news = [None if rank.told is rank.best else rank.best for rank in ranks]
            for rank in ranks:
                rank.told = rank.best
                for source in torus[rank.rank]:
                    if news[source] is not None:
                        rank.offer(news[source], source)
        for rank in ranks:
            rank.iterate(done + 1, schedule[done * len(schedule) // iterations], scale, reject_worse)
    return ranks
