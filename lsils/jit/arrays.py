"""Array helpers for kernels, and for the Python code that prepares their state."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lsils.jit.compile import inlined


def record(dtype: np.dtype[Any]) -> Any:
    """Named scalars, all zero, that Python and kernels both read and write as attributes."""
    return np.zeros(1, dtype).view(np.recarray)[0]


@inlined
def copy(source: NDArray[Any], target: NDArray[Any]) -> None:
    """As `target[: len(source)] = source`, which would allocate in case the two overlap."""
    for place in range(len(source)):
        target[place] = source[place]
