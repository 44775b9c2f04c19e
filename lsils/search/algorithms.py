"""An algorithm is a preset of independent parts, any of which a user can change."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from lsils import checks
from lsils.errors import InputError
from lsils.problems.base import Problem, Warp
from lsils.search import schedules

# The descents before the first perturbation. None is the original landscape, as is any α = 1.
OPENINGS: dict[str, tuple[Warp | None, ...]] = {
    "none": (None,),
    "hc": (None,),
    "gh": (*(Warp("gh", alpha) for alpha in (6, 5, 4, 3, 2)), None),
    "ssa": (*(Warp("power", power) for alpha in (7, 5, 3) for power in (alpha, 1 / alpha)), None, None),
}
ACCEPTANCES = ("always", "no-worse")

SEQUENTIAL = {"ils": "none", "gh": "gh", "ssa": "ssa", "lsils": "hc"}
_PAPER = {"acceptance": "always", "cooperation": "none"}
PRESETS: dict[str, dict[str, str]] = {
    **{name: {**_PAPER, "smoothing": smoothing} for name, smoothing in SEQUENTIAL.items()},
    **{f"pi-{name}": {**_PAPER, "smoothing": smoothing} for name, smoothing in SEQUENTIAL.items()},
    "pc-lsils": {**_PAPER, "smoothing": "hc", "cooperation": "torus"},
}
NAMES = ("auto", *PRESETS)


@dataclass(frozen=True)
class Parts:
    """An algorithm as it runs on one problem, with nothing left to a default."""

    name: str
    label: str
    smoothing: str
    schedule: tuple[float, ...]
    acceptance: str
    cooperation: str
    exchange_every: int | None
    options: dict[str, Any]


@dataclass(frozen=True)
class Algorithm:
    """A preset, and the parts in which to depart from it.

    - `schedule`: "ramp", "constant", one λ, a list of λ over equal slices of the budget, or a function
      of the share spent.
    - `acceptance`: "always", as in the paper, or "no-worse" by the original objective.
    - `exchange_every`: iterations between exchanges under an iteration budget.
    - `options`: the problem's own, such as `scale` or `neighbours`.
    - `label`: the name in results. By default it shows every departure from the preset.
    """

    name: str = "auto"
    _: KW_ONLY
    schedule: schedules.Schedule | None = None
    acceptance: str | None = None
    exchange_every: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    label: str | None = None

    def __post_init__(self) -> None:
        checks.one_of("algorithm", self.name, NAMES)
        if self.acceptance is not None:
            checks.one_of("acceptance", self.acceptance, ACCEPTANCES)
        if self.exchange_every is not None:
            checks.whole_number("exchange_every", self.exchange_every, 1)
        if not isinstance(self.options, Mapping):
            raise InputError(f"options must be a dictionary, not {self.options!r}")
        if self.label is not None and not (isinstance(self.label, str) and self.label.isprintable()):
            raise InputError(f"a label must be one line of text, not {self.label!r}")


def parts_for(algorithm: Algorithm, problem: Problem, ranks: int, iterations: int | None) -> Parts:
    name = algorithm.name
    preset: Mapping[str, Any] = problem.strongest_parts() if name == "auto" else PRESETS[name]
    smoothing = preset["smoothing"]
    if name in SEQUENTIAL and ranks > 1:
        raise InputError(f"{name} runs on one rank; for {ranks} independent ranks use pi-{name}")
    if smoothing in problem.refused_smoothings:
        raise InputError(f"{name} {problem.refused_smoothings[smoothing]}")
    if smoothing != "hc" and algorithm.schedule is not None:
        raise InputError(f"{name} has no λ to schedule here; lsils, pi-lsils and pc-lsils have")

    usual = schedules.values(preset.get("schedule", "ramp") if smoothing == "hc" else 0, problem.schedules)
    schedule = (
        usual if algorithm.schedule is None else schedules.values(algorithm.schedule, problem.schedules)
    )
    acceptance = algorithm.acceptance or preset["acceptance"]
    usual_options = problem.options(preset.get("options", {}))
    options = problem.options({**usual_options, **algorithm.options})
    # About a hundred exchanges a run, but never so close that waiting outweighs the search.
    exchange_every = iterations and int(algorithm.exchange_every or min(1000, max(50, iterations // 100)))

    departures = [f"{key}={value}" for key, value in options.items() if value != usual_options[key]]
    if acceptance != preset["acceptance"]:
        departures.insert(0, acceptance)
    if schedule != usual:
        departures.insert(0, algorithm.schedule if isinstance(algorithm.schedule, str) else "own-schedule")
    label = algorithm.label or "+".join([name, *departures])
    return Parts(name, label, smoothing, schedule, acceptance, preset["cooperation"], exchange_every, options)
