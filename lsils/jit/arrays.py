"""Array helpers for kernels, and for the Python code that prepares their state."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from lsils.jit.compile import inlined

# In a kernel an unsigned index needs no test for being negative. Arithmetic wants signed numbers.
signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)


def record(dtype: np.dtype[Any]) -> Any:
    """Named scalars, all zero, that Python and kernels both read and write as attributes."""
    if hidden := [name for name in dtype.names or () if hasattr(np.record, name)]:
        raise TypeError(f"in Python, NumPy's own attributes would hide the fields {hidden}")
    return np.zeros(1, dtype).view(np.recarray)[0]


@inlined
def copy(source: NDArray[Any], target: NDArray[Any]) -> None:
    """As `target[: len(source)] = source`, which would allocate in case the two overlap."""
    for place in range(len(source)):
        target[place] = source[place]
