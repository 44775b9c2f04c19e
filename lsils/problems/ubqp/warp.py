"""GH smoothing (paper, equation 27): descents on (Q_ij / (max|Q| + 1))^α, entry by entry."""

from lsils.jit.compile import inlined, kernel, subroutine
from lsils.problems.ubqp.state import Flips, move

EFFORT_PER_ENTRY = 3


@inlined
def _warped(flips: Flips, entry: float) -> float:
    power = base = entry / flips.now.warp_divisor
    for _ in range(1, flips.now.exponent):
        power *= base
    return power


@inlined
def _spread_flip(flips: Flips, bit: int, step: int) -> None:
    row = flips.coupling[bit]
    for other in range(len(flips.diagonal)):
        pair = 2 * _warped(flips, row[other] * (flips.now.factor / 2))
        flips.warped_gain[other] += pair * step * flips.step[other]


@kernel
def begin_warp(flips: Flips) -> None:
    size = len(flips.diagonal)
    for bit in range(size):
        flips.warped_gain[bit] = _warped(flips, flips.diagonal[bit]) * flips.step[bit]
    flips.now.warped_value = 0
    for bit in range(size):
        if flips.step[bit] < 0:
            flips.now.warped_value -= flips.warped_gain[bit]
            _spread_flip(flips, bit, 1)


@subroutine
def descend_warped(flips: Flips, allowance: int) -> tuple[bool, int]:
    now, size, effort = flips.now, len(flips.diagonal), 0
    while effort < allowance:
        chosen, chosen_gain = -1, now.warp_tolerance
        for bit in range(size):
            if flips.warped_gain[bit] > chosen_gain:
                chosen, chosen_gain = bit, flips.warped_gain[bit]
                if now.first_improvement:
                    break
        if chosen < 0:
            return True, effort
        _spread_flip(flips, chosen, int(flips.step[chosen]))
        flips.warped_gain[chosen] = -chosen_gain
        now.warped_value += chosen_gain
        move(flips, chosen)
        effort += EFFORT_PER_ENTRY * size
    return False, effort
