"""What a reader or a generator gives."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class QuboData:
    matrix: NDArray[Any]
    sense: str


@dataclass(frozen=True)
class PointsData:
    points: NDArray[np.float64]
    metric: str


@dataclass(frozen=True)
class DistancesData:
    distances: NDArray[Any]
    display: NDArray[np.float64] | None = None


InstanceData = QuboData | PointsData | DistancesData
