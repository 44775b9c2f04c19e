"""The compiled heart of the loop: perturb, descend, accept."""

from typing import Any

import numpy as np

from lsils.jit.compile import kernel
from lsils.jit.rng import Rng
from lsils.problems.steps import checkpoint, descend, perturb, roll_back

# About two milliseconds. Effort is counted and not timed, so where a call ends repeats with the seed.
EFFORT_PER_CALL = 2_000_000

CURSOR = np.dtype(
    [
        ("iteration", np.int64),  # finished ones; the opening descents are none
        ("opening", np.bool_),  # the descent under way followed no perturbation
        ("descending", np.bool_),
        ("reject_worse", np.bool_),
    ],
    align=True,
)


@kernel
def iterate(state: Any, rng: Rng, cursor: Any, last_iteration: int) -> None:
    """Run until the best improves, `last_iteration` is done, or it is time to look at the clock."""
    now, effort = state.now, 0
    best_before = now.best_cost
    while effort < EFFORT_PER_CALL and now.best_cost == best_before:
        if not cursor.descending:
            if cursor.iteration >= last_iteration:
                return
            if cursor.reject_worse:
                checkpoint(state)
            effort += perturb(state, rng)
        at_local_optimum, spent = descend(state, EFFORT_PER_CALL)
        effort += spent
        cursor.descending = not at_local_optimum
        if cursor.descending or cursor.opening:
            return
        if cursor.reject_worse and now.cost > now.saved_cost:
            roll_back(state)
        cursor.iteration += 1
