"""What a rank remembers of its search. The fields are the columns of a trace's tables."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Improvement(NamedTuple):
    seconds: float
    iteration: int
    value: float


class Arrival(NamedTuple):
    seconds: float
    iteration: int
    source: int
    value: float
    adopted: bool


class Sample(NamedTuple):
    seconds: float
    iteration: int
    current: float
    smoothed: float
    best: float
    elite: float
    elite_rank: int
    weight: float
    sent: int
    received: int


@dataclass
class History:
    improvements: list[Improvement] = field(default_factory=list)
    arrivals: list[Arrival] = field(default_factory=list)
    samples: list[Sample] = field(default_factory=list)
