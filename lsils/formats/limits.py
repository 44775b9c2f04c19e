"""Sizes past which input is refused, before anything is allocated for it."""

MATRIX_ROWS = 20_000
CITIES = 10_000_000
LINE_CHARACTERS = 2**28
FILE_CHARACTERS = 2**33

# Sums and squares of numbers up to these sizes cannot overflow.
COEFFICIENT = 1e250
COORDINATE = 1e125
