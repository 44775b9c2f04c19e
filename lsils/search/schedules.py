"""λ schedules. Each becomes a list of values over equal slices of the budget, which a trace can hold."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from lsils import checks
from lsils.errors import InputError

Schedule = str | float | Sequence[float] | Callable[[float], float]

SLICES_OF_A_FUNCTION = 100


def values(schedule: Schedule, named: Mapping[str, tuple[float, ...]]) -> tuple[float, ...]:
    """From a name, one λ, several, or a function of the share of the budget spent."""
    if isinstance(schedule, str):
        return named[checks.one_of("schedule", schedule, named)]
    if callable(schedule):
        schedule = [schedule(step / SLICES_OF_A_FUNCTION) for step in range(SLICES_OF_A_FUNCTION)]
    given = schedule if isinstance(schedule, Iterable) else [schedule]
    weights = tuple(float(checks.finite_number("λ", weight)) for weight in given)
    if not weights:
        raise InputError("a schedule needs at least one λ")
    for weight in weights:
        if not 0 <= weight <= 1:
            raise InputError(f"λ must lie between 0 and 1, not {weight}")
    return weights
