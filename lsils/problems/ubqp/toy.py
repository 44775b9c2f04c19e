"""The HC transformation (paper, section 3) with no matrix: t(x) = 2 (e·x)² − (1·x)²."""

from lsils.jit.compile import inlined, kernel
from lsils.problems.ubqp.state import Flips, find_top, gain, group

GROUPS = 4


@inlined
def toy_gain(flips: Flips, of_group: int) -> int:
    in_elite, step = of_group >> 1, 1 - 2 * (of_group & 1)
    return in_elite * (4 * flips.now.shared * step + 2) - (2 * flips.now.ones * step + 1)


@inlined
def blended_gain(flips: Flips, bit: int) -> float:
    """The gain in g, or 0 where it could be a rounding error: so a descent always ends."""
    now = flips.now
    real, toy = now.weight * gain(flips, bit), now.toy_weight * toy_gain(flips, group(flips, bit))
    return real + toy if real + toy > now.weight * now.tolerance + 1e-14 * abs(toy) else 0.0


@inlined
def _exact_bias(flips: Flips, of_group: int) -> float:
    # With λ = 1 this is merely huge, and then every bit is compared exactly.
    return toy_gain(flips, of_group) * (flips.now.toy_weight / max(flips.now.weight, 1e-30))


@inlined
def bias_errors(flips: Flips) -> tuple[float, float]:
    """The least and the most that a group's bias falls short of the toy's exact gain."""
    low = high = _exact_bias(flips, 0) - flips.bias[0]
    for of_group in range(1, GROUPS):
        error = _exact_bias(flips, of_group) - flips.bias[of_group]
        low, high = min(low, error), max(high, error)
    return low, high


@inlined
def _replace_bias(flips: Flips, of_group: int) -> float:
    old, limit = flips.bias[of_group], flips.now.largest_bias
    flips.bias[of_group] = max(-limit, min(limit, _exact_bias(flips, of_group)))
    return flips.bias[of_group] - old


@kernel
def renew_bias(flips: Flips) -> None:
    """Bring the biases up to date, as far as the scores' type has room for them."""
    out_zero, out_one = _replace_bias(flips, 0), _replace_bias(flips, 1)
    in_zero, in_one = _replace_bias(flips, 2), _replace_bias(flips, 3)
    for bit in range(len(flips.diagonal)):
        is_one = flips.step[bit] < 0
        inside, outside = (in_one if is_one else in_zero), (out_one if is_one else out_zero)
        flips.score[bit] += inside if flips.elite[bit] else outside
    find_top(flips)
