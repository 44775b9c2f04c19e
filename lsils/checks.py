"""Checks of single arguments, with messages that name the argument."""

import math
import secrets
from collections.abc import Collection
from numbers import Integral, Real

from lsils.errors import InputError, unknown

LARGEST_COUNT = 2**63 - 1


def whole_number(name: str, value: object, least: int, most: int = LARGEST_COUNT) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    number = int(value)
    if number < least:
        raise InputError(f"{name} must be at least {least}, not {number}")
    if number > most:
        raise InputError(f"{name} must be at most {most}, not {number}")
    return number


def finite_number(name: str, value: object) -> float:
    """The value as a Python number. Whole numbers stay `int`, so that large ones stay exact."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    return int(value) if isinstance(value, Integral) else float(value)


def positive_number(name: str, value: object) -> float:
    number = finite_number(name, value)
    if number <= 0:
        raise InputError(f"{name} must be more than 0, not {number}")
    return float(number)


def one_of(name: str, value: object, valid: Collection[str]) -> str:
    if not isinstance(value, str) or value not in valid:
        raise unknown(name, value, valid)
    return value


def seed_or_drawn(seed: object) -> int:
    return secrets.randbelow(2**31) if seed is None else whole_number("seed", seed, 0)
