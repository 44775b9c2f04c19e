"""The 2-D torus."""

import math


def grid(ranks: int) -> tuple[int, int]:
    """Rows and columns of the squarest grid. A prime count makes one row: a ring."""
    rows = next(rows for rows in range(math.isqrt(ranks), 0, -1) if ranks % rows == 0)
    return rows, ranks // rows


def neighbours(rank: int, ranks: int) -> tuple[int, ...]:
    """The ranks above, below and to either side: each once, and never the rank itself."""
    rows, columns = grid(ranks)
    row, column = divmod(rank, columns)
    around = ((row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1))
    return tuple(sorted({r % rows * columns + c % columns for r, c in around} - {rank}))
