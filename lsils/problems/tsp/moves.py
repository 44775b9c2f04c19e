"""Changes to the tour, and the bookkeeping that goes with them."""

from typing import Any

from lsils.jit.arrays import copy, signed, unsigned
from lsils.jit.compile import inlined, subroutine
from lsils.jit.rng import Rng, below
from lsils.problems.tsp.state import Tour, distance, link, link_cost, measure, smoothed, wake

# Where lengths are rounded: how far the running length may stray, and how much shorter a new best is.
LARGEST_DRIFT = 1e-11
LEAST_IMPROVEMENT = 4 * LARGEST_DRIFT


@inlined
def at(tour: Tour, place: int) -> Any:
    """The city at a place from −1 to n."""
    size = len(tour.order)
    return tour.order[unsigned(size - 1 if place < 0 else 0 if place == size else place)]


@inlined
def beside(tour: Tour, city: int, direction: int) -> Any:
    return at(tour, signed(tour.place[city]) + direction)


@inlined
def steps_from(tour: Tour, origin: int, city: int, direction: int) -> int:
    steps = (signed(tour.place[city]) - signed(tour.place[origin])) * direction
    return steps + len(tour.order) if steps < 0 else steps


@subroutine
def two_opt(order: Any, place: Any, before: int, head: int, tail: int) -> None:
    """Turn round the path from `head` to `tail` that starts beside `before`, or the rest if it is shorter."""
    size, first, last = len(order), signed(place[head]), signed(place[tail])
    if order[unsigned((first if first else size) - 1)] != before:
        first, last = last, first
    length = last - first + 1 + (size if last < first else 0)
    if 2 * length > size:
        first, last, length = (
            (0 if last + 1 == size else last + 1),
            (first if first else size) - 1,
            size - length,
        )
    swaps = length // 2
    while swaps:
        # A stretch in which neither end wraps round.
        stretch = min(swaps, size - first, last + 1)
        for step in range(stretch):
            left, right = unsigned(first + step), unsigned(last - step)
            order[left], order[right] = to_left, to_right = order[right], order[left]
            place[to_left], place[to_right] = left, right
        swaps, first, last = swaps - stretch, first + stretch, last - stretch
        first, last = (0 if first == size else first), (size - 1 if last < 0 else last)


@inlined
def book(tour: Tour, cycle: tuple[Any, ...], edges: int) -> None:
    """Book a move that is about to be made, and wake its cities.

    `cycle` alternates: the edge from its first city to its second leaves, the next one enters, and so on.
    """
    now, change, touched = tour.now, 0.0, 0.0
    for edge in range(edges):
        following = edge + 1 if edge + 1 < edges else 0
        a, b, c, d = cycle[2 * edge], cycle[2 * edge + 1], cycle[2 * following], cycle[2 * following + 1]
        leaving, entering = distance(tour, a, b), distance(tour, b, c)
        change, touched = change + (entering - leaving), touched + entering + leaving
        cost = smoothed(tour, b, c, entering)
        now.smoothed_cost += cost - link_cost(tour, b, a)
        at_b, at_c = link(tour, b, a), link(tour, c, d)
        tour.links[at_b], tour.links[at_c] = c, b
        tour.link_costs[at_b] = tour.link_costs[at_c] = cost
        wake(tour, a)
        wake(tour, b)
    if change >= -8 * now.rounding * touched:
        save_best(tour)
    now.drift += now.rounding * (now.cost + 8 * touched)
    now.cost += change


@inlined
def note_best(tour: Tour) -> None:
    """Count the current tour as the best if it is (LSILS, step 3). It is copied only when it is left."""
    now = tour.now
    if now.drift > LARGEST_DRIFT * now.cost:
        measure(tour)
    margin = LEAST_IMPROVEMENT * now.best_cost if now.rounding else 0.0
    if now.cost < now.best_cost - margin or now.best_unsaved:
        now.best_cost, now.best_unsaved = now.cost, True


@inlined
def save_best(tour: Tour) -> None:
    if tour.now.best_unsaved:
        copy(tour.order, tour.best_order)
        tour.now.best_unsaved = False


@inlined
def _four_cuts(size: int, rng: Rng) -> tuple[int, int, int, int]:
    """Four different places in rising order, uniformly."""
    while True:
        a, b, c, d = below(rng, size), below(rng, size), below(rng, size), below(rng, size)
        a, b, c, d = min(a, b), max(a, b), min(c, d), max(c, d)
        a, b, c, d = min(a, c), max(a, c), min(b, d), max(b, d)
        b, c = min(b, c), max(b, c)
        if a < b < c < d:
            return a, b, c, d


@inlined
def double_bridge(tour: Tour, rng: Rng) -> None:
    """Cut the tour into A B C D at four random edges, and join it as A D C B."""
    b, c, d, end = _four_cuts(len(tour.order), rng)  # where B, C and D start, and where A goes on
    order, spare = tour.order, tour.spare
    # Each bridge takes two edges out and puts two in.
    for one, other in ((b, d), (c, end)):
        book(tour, (at(tour, one - 1), order[one], order[other - 1], order[other]), 2)
    copy(order[d:end], spare[b:])
    copy(order[c:d], spare[b + end - d :])
    copy(order[b:c], spare[b + end - c :])
    for place in range(b, end):
        order[unsigned(place)] = city = spare[unsigned(place)]
        tour.place[city] = place
    note_best(tour)
