"""The UBQP instance."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lsils import checks
from lsils.errors import InputError
from lsils.formats import bits
from lsils.formats.data import QuboData
from lsils.jit.rng import Rng, random_bits
from lsils.problems import arrays
from lsils.problems.base import Problem, RoughSeconds, Solution
from lsils.problems.ubqp.couplings import Couplings
from lsils.problems.ubqp.walk import UbqpWalk

# Leaves the wide kernel room in 64 bits for gains, their biases, and differences of the two.
LARGEST_WHOLE_SUM = 2.0**59


@dataclass
class Options:
    descent: str
    kick: int
    scale: float

    def __post_init__(self) -> None:
        self.descent = checks.one_of("descent", self.descent, ("best", "first"))
        self.kick = checks.whole_number("kick", self.kick, 1)
        self.scale = checks.positive_number("scale", self.scale)


class UBQP(Problem):
    """Optimise xᵀQx over binary x, for the square array Q exactly as given.

    `sense` is "max" or "min". It has no default, because the field uses both.
    """

    kind = "ubqp"
    refused_smoothings: ClassVar = {"ssa": "is for the TSP only: it smooths distances, and a UBQP has none"}
    schedules: ClassVar = {"ramp": (0.0, 0.001, 0.002, 0.003, 0.004), "constant": (0.002,)}
    options_class = Options
    solution_file = "solution.txt"

    def __init__(self, matrix: ArrayLike, *, sense: str, name: str = "ubqp") -> None:
        self.sense = checks.one_of("sense", sense, ("max", "min"))
        self.name = str(name)
        self._matrix = arrays.square_matrix(matrix, "Q")
        self.size = len(self._matrix)
        blocks = (self._matrix[rows] for rows in arrays.row_blocks(self.size))
        total = sum(float(np.abs(block).sum(dtype=float)) for block in blocks)
        if self._matrix.dtype.kind == "i" and total > LARGEST_WHOLE_SUM:
            self._matrix = self._matrix.astype(np.float64)

    def evaluate(self, solution: ArrayLike) -> float:
        chosen = self.checked(solution).astype(bool)
        wide = np.int64 if self._matrix.dtype.kind == "i" else np.float64
        columns = self._matrix.sum(axis=0, dtype=wide, where=chosen[:, None])
        return columns[chosen].sum().item()

    @cached_property
    def checksum(self) -> str:
        digest = hashlib.sha256(f"ubqp {self.size}".encode())
        for columns, values in self._upper_rows():
            digest.update(np.array(len(columns), "<u4").tobytes())
            digest.update(columns.astype("<u4").tobytes())
            digest.update(values.astype("<f8").tobytes())
        return digest.hexdigest()

    def _upper_rows(self) -> Iterator[tuple[NDArray[Any], NDArray[Any]]]:
        """Each row's non-zero terms of the polynomial to maximise, from the diagonal on."""
        for row in range(self.size):
            terms = self._matrix[row, row:].astype(np.float64)
            terms[1:] += self._matrix[row + 1 :, row]
            columns = np.flatnonzero(terms != 0)
            yield columns + row, -self.sign * terms[columns]

    @cached_property
    def couplings(self) -> Couplings:
        return Couplings.of(self._matrix, -self.sign)

    def __getstate__(self) -> dict[str, Any]:
        # A copy would lose its alignment, and is made faster than it is sent.
        return {key: value for key, value in vars(self).items() if key != "couplings"}

    def default_options(self) -> dict[str, Any]:
        # Rounded, so that the last digits of a sum cannot make two machines disagree on a run's identity.
        mean = float(f"{self.couplings.mean_magnitude:.10g}")
        return {"descent": "best", "kick": max(1, self.size // 4), "scale": mean or 1.0}

    def strongest_parts(self) -> dict[str, Any]:
        # A quarter of very few bits cannot leave a basin.
        kick = max(self.size // 4, min((self.size + 1) // 2, 16))
        return {"smoothing": "hc", "acceptance": "always", "cooperation": "torus", "options": {"kick": kick}}

    def walk(self, options: Mapping[str, Any], smoothing: str) -> UbqpWalk:
        return UbqpWalk(self.couplings, **options)

    def checked(self, solution: ArrayLike) -> Solution:
        values = arrays.vector(solution, self.size, "the solution", "variables")
        wrong = np.flatnonzero((values != 0) & (values != 1))
        if len(wrong):
            raise InputError(f"the solution holds {values[wrong[0]]} at index {wrong[0]}; bits are 0 or 1")
        return values.astype(np.int8)

    def random_solution(self, rng: Rng) -> Solution:
        solution = np.empty(self.size, np.int8)
        random_bits(solution, rng)
        return solution

    def evident_optimum(self) -> Solution | None:
        return None if self.couplings.matrix.any() else (self.couplings.diagonal > 0).astype(np.int8)

    def read_solution(self, path: Path) -> Solution:
        return self.checked(bits.read(path, self.size))

    def solution_text(self, solution: Solution) -> str:
        return bits.text(solution)

    def data(self) -> QuboData:
        return QuboData(self._matrix, self.sense)

    def rough_seconds(self, smoothing: str) -> RoughSeconds:
        entries, width = self.size**2, self.couplings.matrix.itemsize
        return RoughSeconds(entries * 5e-8, 5e-8 * self.size + 6e-11 * entries * width)
