"""Q in the form that the kernels read, in the narrowest types that its bounds allow."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from lsils.jit.lanes import aligned_zeros
from lsils.problems.arrays import INTEGER_TYPES, narrowest_integer, row_blocks
from lsils.problems.ubqp.state import BLOCK

# A gain's type is chosen with a third to spare, which leaves room for the toy's bias.
HEADROOM = 4 / 3


@dataclass(frozen=True)
class Couplings:
    """The objective to maximise: Σ diagonal_i x_i + factor Σ_{i<j} matrix_ij x_i x_j.

    `matrix` is symmetric, with a zero diagonal and rows padded with zeros to whole blocks.
    A last row of zeros fills up batches of rows.
    `factor` is 2 for a symmetric Q, whose entries then need no wider type than they came in.
    """

    matrix: NDArray[Any]
    diagonal: NDArray[Any]
    factor: int
    gain_bound: float
    gain_type: type
    mean_magnitude: float

    @classmethod
    def of(cls, q: NDArray[Any], direction: int) -> Self:
        size, whole = len(q), q.dtype.kind == "i"
        symmetric = all(np.array_equal(q[rows], q[:, rows].T) for rows in row_blocks(size))
        factor = 2 if symmetric else 1
        wide = np.int64 if whole else np.float64
        diagonal = direction * q.diagonal().astype(wide)

        def block(rows: slice) -> NDArray[Any]:
            entries = q[rows].copy() if symmetric else q[rows].astype(wide) + q[:, rows].T
            np.fill_diagonal(entries[:, rows], 0)
            return direction * entries

        largest = max(np.abs(block(rows)).max().item() for rows in row_blocks(size))
        entry_type = (narrowest_integer(largest) if whole else None) or np.float64
        matrix = aligned_zeros((size + 1, -(-size // BLOCK) * BLOCK), entry_type)
        magnitude, total = np.empty(size, wide), np.empty(size, wide)
        for rows in row_blocks(size):
            matrix[rows, :size] = block(rows)
            magnitude[rows] = factor * np.abs(matrix[rows]).sum(axis=1, dtype=wide)
            total[rows] = factor * matrix[rows].sum(axis=1, dtype=wide)

        # A gain is ±(diagonal + the couplings to the ones), so it is at its most extreme when the
        # ones are exactly the positive couplings, or exactly the negative ones.
        bound = float(np.max(np.abs(2 * diagonal + total) + magnitude)) / 2
        needed = max(bound * HEADROOM + 1, largest)
        gain_type = (narrowest_integer(needed, INTEGER_TYPES[1:]) if whole else None) or np.float64
        mean = (float(magnitude.sum()) / 2 + float(np.abs(diagonal).sum())) / size**2
        return cls(matrix, diagonal, factor, bound, gain_type, mean)
