"""Instances that need no file. Both kinds draw from Park and Miller's generator, so they never change."""

import numpy as np
from numpy.typing import NDArray

from lsils.formats.data import PointsData, QuboData
from lsils.jit.compile import inlined, kernel

MODULUS = 2**31 - 1
SQUARE_SIDE = 1_000_000


@inlined
def _draw(state: int) -> tuple[int, float]:
    state = 16807 * state % MODULUS
    return state, state / 2**31


@kernel
def _fill_palubeckis(matrix: NDArray[np.int8], density: float, state: int) -> None:
    for row in range(len(matrix)):
        state, uniform = _draw(state)
        matrix[row, row] = int(201 * uniform) - 100
        for column in range(row + 1, len(matrix)):
            state, uniform = _draw(state)
            # The published instances depend on this rounding to single precision.
            if np.float32(100 * uniform) <= density:
                state, uniform = _draw(state)
                matrix[row, column] = matrix[column, row] = int(201 * uniform) - 100


def palubeckis(size: int, density: float, seed: int) -> QuboData:
    """G. Palubeckis's random UBQP: `density` percent of the entries are drawn from −100 to 100."""
    matrix = np.zeros((size, size), np.int8)
    _fill_palubeckis(matrix, float(density), seed)
    return QuboData(matrix, "max")


@kernel
def _fill_uniform(values: NDArray[np.float64], state: int) -> None:
    for place in range(len(values)):
        state, uniform = _draw(state)
        values[place] = int(SQUARE_SIDE * uniform)


def uniform_cities(size: int, seed: int) -> PointsData:
    """Cities spread evenly over a square, at whole coordinates."""
    values = np.empty(2 * size)
    # Small seeds would start the generator on small numbers, and on multiples of each other.
    _fill_uniform(values, pow(16807, 10**7 * seed + 1000, MODULUS))
    return PointsData(values.reshape(size, 2), "EUC_2D")
