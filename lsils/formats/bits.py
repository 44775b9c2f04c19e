"""A binary solution as a file: zeros and ones, in order."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lsils.formats.text import open_lines, quoted

_SEPARATORS = re.compile(r"[\s,;\[\]]+")


def read(path: Path, size: int) -> NDArray[np.int8]:
    """Bits with or without spaces, commas or brackets between them. `#` starts a comment."""
    digits = []
    with open_lines(path) as lines:
        while (line := lines.next()) is not None:
            for token in _SEPARATORS.split(line.partition("#")[0]):
                if token.strip("01"):
                    raise lines.error(f"expected bits, 0 or 1, but found {quoted(token)}")
                digits.append(token)
        bits = "".join(digits)
        if len(bits) != size:
            raise lines.error(f"the file ends with {len(bits)} bits, but the instance has {size} variables")
    return np.frombuffer(bits.encode(), np.int8) - ord("0")


def text(solution: NDArray[Any]) -> str:
    return " ".join(map(str, solution.tolist())) + "\n"
