"""OR-Library's bqp files: a count of instances, then for each `n m` and m lines `i j q`.

Indices count from 1. Q is symmetric, so a line off the diagonal counts twice. The sense is to maximise.
"""

from collections.abc import Iterator

import numpy as np

from lsils.formats import limits, text
from lsils.formats.data import QuboData
from lsils.formats.text import Lines

_ROW = "a term 'i j q'"


def read(lines: Lines, index: int | None) -> QuboData:
    """The instance at `index`, from 1. A file with only one needs neither an index nor its count."""
    first = text.whole_numbers(lines.peek() or "")
    instances = 1
    if first is not None and len(first) == 1:
        lines.next()
        instances = first[0]
        if instances < 1:
            raise lines.error(f"the file claims {instances} instances")
    if index is None and instances > 1:
        raise lines.error(f"the file holds {instances} instances; choose one, as in {lines.path}:1")
    index = 1 if index is None else index
    if not 1 <= index <= instances:
        raise lines.error(f"there is no instance {index}; the file holds 1 to {instances}")

    for _ in range(index - 1):
        for _ in _term_lines(lines, _header(lines)[1]):
            pass
    size, terms = _header(lines)
    header_line = lines.number
    data = _instance(lines, size, terms)
    if index < instances:
        _header(lines, f"; does line {header_line} give too few terms?")
    elif (extra := lines.next()) is not None:
        raise lines.error(f"{text.quoted(extra)} follows the {terms} terms that line {header_line} announces")
    return data


def _header(lines: Lines, hint: str = "") -> tuple[int, int]:
    line = lines.next()
    if line is None:
        raise lines.error("the file ends where an instance's 'n m' should be")
    numbers = text.whole_numbers(line) or []
    # Copies that hold one instance sometimes add a 0.
    if len(numbers) < 2 or numbers[2:] not in ([], [0]):
        raise lines.error(f"expected an instance's 'n m', but found {text.quoted(line)}{hint}")
    size, terms = numbers[:2]
    if size < 1:
        raise lines.error(f"the instance has {size} variables: there is nothing to solve")
    if size > limits.MATRIX_ROWS:
        raise lines.error(f"the instance claims {size:,} variables; the limit is {limits.MATRIX_ROWS:,}")
    if not 0 <= terms <= size * size:
        raise lines.error(f"{size} variables cannot have {terms:,} terms")
    return size, terms


def _term_lines(lines: Lines, terms: int) -> Iterator[tuple[list[str], list[int]]]:
    header_line, found = lines.number, 0
    while found < terms:
        texts, numbers = lines.take(terms - found)
        if not texts:
            raise lines.error(
                f"the file ends after {found} of the {terms} terms that line {header_line} announces"
            )
        found += len(texts)
        yield texts, numbers


def _instance(lines: Lines, size: int, terms: int) -> QuboData:
    tables, line_numbers = [np.empty((0, 3), np.int64)], [np.empty(0, np.int64)]
    for texts, numbers in _term_lines(lines, terms):
        tables.append(text.table(lines, texts, numbers, 3, _ROW))
        line_numbers.append(np.array(numbers))
    table, line_of = np.concatenate(tables), np.concatenate(line_numbers)
    rows, columns = (text.indices(lines, table[:, side], line_of, size, "variable") for side in (0, 1))
    if repeat := text.first_repeat(np.minimum(rows, columns) * size + np.maximum(rows, columns)):
        first, again = repeat
        pair = f"{rows[again] + 1} {columns[again] + 1}"
        raise lines.error(f"the pair {pair} is listed already on line {line_of[first]}", line_of[again])

    values = table[:, 2]
    if values.dtype.kind == "i":
        largest = max(-int(values.min(initial=0)), int(values.max(initial=0)))
        values = values.astype(np.min_scalar_type(-min(largest + 1, 2**63)))
    matrix = np.zeros((size, size), values.dtype)
    matrix[rows, columns] = matrix[columns, rows] = values
    return QuboData(matrix, "max")
