"""Checks of the arrays that problems and solutions are made from."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lsils.errors import InputError
from lsils.formats import limits

INTEGER_TYPES = (np.int8, np.int16, np.int32, np.int64)


def row_blocks(size: int) -> Iterator[slice]:
    """Slices of rows, few enough that a widened copy of them stays small."""
    step = max(1, 2**18 // size)
    return (slice(first, min(first + step, size)) for first in range(0, size, step))


def as_numbers(values: ArrayLike, what: str) -> NDArray[Any]:
    """The values as an array of real numbers, perhaps without a copy."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{what} must be a rectangular array of numbers: {error}") from None
    if np.ma.is_masked(values):
        raise InputError(f"{what} has masked entries; fill them in")
    if array.dtype.kind not in "biuf":
        raise InputError(f"{what} must be a dense array of real numbers, not of {array.dtype}")
    return array


def require_finite(array: NDArray[Any], what: str, largest: float) -> None:
    if array.dtype.kind != "f" or max(-float(array.min()), float(array.max())) <= largest:
        return
    place = tuple(int(index) for index in np.argwhere(~(np.abs(array.astype(np.float64)) <= largest))[0])
    raise InputError(
        f"{what} holds {array[place]} at {list(place)}; entries must be finite, within ±{largest:g}"
    )


def square_matrix(values: ArrayLike, what: str, *, keep_diagonal: bool = True) -> NDArray[Any]:
    """A checked, read-only copy: the narrowest integers where all entries are whole, else float64."""
    array = as_numbers(values, what)
    if array.size == 0:
        raise InputError(f"{what} is empty: there is nothing to solve")
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise InputError(f"{what} must be square, but its shape is {array.shape}")
    if len(array) > limits.MATRIX_ROWS:
        raise InputError(f"{what} has {len(array):,} rows; the limit is {limits.MATRIX_ROWS:,}")
    if not keep_diagonal and array.diagonal().any():
        array = array.copy()
        np.fill_diagonal(array, 0)
    require_finite(array, what, limits.COEFFICIENT)
    matrix: NDArray[Any] = np.array(array, dtype=_exact_type(array), order="C")
    matrix.flags.writeable = False
    return matrix


def _exact_type(array: NDArray[Any]) -> type:
    if array.dtype.kind == "f" and not all((row == np.rint(row)).all() for row in array):
        return np.float64
    return narrowest_integer(max(-int(array.min()), int(array.max()))) or np.float64


def narrowest_integer(bound: float, types: tuple[type, ...] = INTEGER_TYPES) -> type | None:
    """The first type that holds both `bound` and its negative."""
    return next((dtype for dtype in types if bound <= np.iinfo(dtype).max), None)


def vector(values: ArrayLike, length: int, what: str, unit: str) -> NDArray[Any]:
    array = as_numbers(values, what)
    if array.ndim != 1:
        raise InputError(f"{what} must be a flat list, but its shape is {array.shape}")
    if len(array) != length:
        raise InputError(f"{what} has {len(array)} {unit}, but the instance has {length}")
    return array
