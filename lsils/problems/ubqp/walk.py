"""The Python side of a UBQP search: it sets the arrays up, and changes the landscape."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lsils.jit.arrays import record
from lsils.jit.lanes import aligned_zeros
from lsils.problems.base import Solution, Walk, Warp
from lsils.problems.ubqp import kernels  # noqa: F401  (registers the steps)
from lsils.problems.ubqp.couplings import Couplings
from lsils.problems.ubqp.state import Flips, recompute, scalars
from lsils.problems.ubqp.toy import GROUPS, renew_bias
from lsils.problems.ubqp.warp import begin_warp

# Relative to the largest possible gain: hundreds of rounding errors, yet far below a real gain.
FLOAT_TOLERANCE = 2.0**-44


class UbqpWalk(Walk):
    state: Flips

    def __init__(self, couplings: Couplings, descent: str, kick: int, scale: float) -> None:
        self._size, self._scale, self._couplings = len(couplings.diagonal), scale, couplings
        whole = couplings.gain_type is not np.float64

        def vector(dtype: type = couplings.gain_type) -> NDArray[Any]:
            return aligned_zeros(couplings.matrix.shape[1:], dtype)

        self.state = Flips(
            coupling=couplings.matrix,
            diagonal=couplings.diagonal,
            step=vector(),
            slope=aligned_zeros((2, couplings.matrix.shape[1]), couplings.gain_type),
            score=vector(),
            block_top=vector(),
            elite=vector(np.int8),
            bias=np.zeros(GROUPS, couplings.gain_type),
            best_step=vector(),
            saved_step=vector(),
            saved_score=vector(),
            saved_bias=np.zeros(GROUPS, couplings.gain_type),
            bits=np.arange(self._size, dtype=np.int32),
            listed=np.zeros(self._size, np.int32),
            grouped=np.zeros(self._size + 4, np.int32),
            warped_gain=np.zeros(self._size),
            now=record(scalars(np.int64 if whole else np.float64)),
        )
        now, bound = self.state.now, couplings.gain_bound
        now.factor, now.kick, now.first_improvement = (
            couplings.factor,
            min(kick, self._size),
            descent == "first",
        )
        # Whole scores use their type's range. Float scores stay near the gains, to keep their precision.
        room = min(np.iinfo(couplings.gain_type).max, 2**61) if whole else 4 * bound
        now.lowest_score = -room
        now.largest_bias = max(0, room - bound - whole) * (1 - 1e-9)
        now.largest_spread = 2 * whole + couplings.mean_magnitude / 4
        now.tolerance = 0 if whole else bound * FLOAT_TOLERANCE
        now.doubt = 2 if whole else 2 * now.tolerance
        now.cost_tolerance = now.tolerance * self._size
        self.state.score[self._size :] = -room - 1 if whole else -np.inf

    def start(self, solution: Solution) -> None:
        state, now = self.state, self.state.now
        state.step[: self._size] = 1 - 2 * solution
        state.best_step[:] = state.step
        state.bias[:] = state.elite[:] = 0
        now.weight, now.toy_weight, now.exponent, now.best_unsaved = 1, 0, 0, False
        recompute(state)
        now.best_cost = now.cost

    def blend(self, elite: Solution, weight: float) -> None:
        state, now = self.state, self.state.now
        # The groups are about to change, so the biases leave the scores first.
        now.toy_weight = 0
        renew_bias(state)
        state.elite[: self._size] = elite
        now.shared = np.count_nonzero(elite & self.current())
        now.weight, now.toy_weight = 1 - weight, weight * self._scale
        renew_bias(state)

    def warp(self, warp: Warp | None) -> None:
        now, couplings = self.state.now, self._couplings
        now.exponent = 0 if warp is None else warp.exponent
        if warp is not None:
            pair = max(-float(couplings.matrix.min()), float(couplings.matrix.max())) * couplings.factor / 2
            largest = max(pair, float(np.abs(couplings.diagonal).max()))
            now.warp_divisor = largest + 1
            now.warp_tolerance = self._size * FLOAT_TOLERANCE * (largest / now.warp_divisor) ** warp.exponent
            begin_warp(self.state)

    def current(self) -> Solution:
        return (self.state.step[: self._size] < 0).view(np.int8)

    def best(self) -> Solution:
        return (self.state.best_step[: self._size] < 0).view(np.int8)

    def smoothed_cost(self) -> float:
        now = self.state.now
        if now.exponent:
            return float(-now.warped_value)
        return float(now.weight * now.cost - now.toy_weight * (2 * now.shared**2 - now.ones**2))
