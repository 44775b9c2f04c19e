"""The one place where files are opened, unzipped and decoded, and where text becomes numbers."""

import codecs
import gzip
import io
import math
import re
import warnings
import zlib
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import accumulate, compress, count
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from lsils.errors import InputError
from lsils.formats import limits

_BLOCK = 2**20
_NUMBER = re.compile(
    r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|[+-]?(nan|inf|infinity)", re.IGNORECASE | re.ASCII
)
_WHOLE = re.compile(r"[+-]?\d{1,18}", re.ASCII)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Lines:
    """A file's lines that are not blank, stripped, read a block at a time and with their numbers."""

    def __init__(self, path: Path, stream: IO[str]) -> None:
        self.path = path
        self.number = 0  # of the line taken last
        self._stream = stream
        self._texts: list[str] = []
        self._numbers: list[int] = []
        self._next = self._lines_read = self._characters_read = 0

    def peek(self) -> str | None:
        return self._texts[self._next] if self._fill() else None

    def next(self) -> str | None:
        texts, _ = self.take(1)
        return texts[0] if texts else None

    def take(self, most: int) -> tuple[list[str], list[int]]:
        """Up to `most` lines and their numbers: at least one, unless the file has ended."""
        if not self._fill():
            return [], []
        taken = slice(self._next, min(self._next + most, len(self._texts)))
        self._next, self.number = taken.stop, self._numbers[taken.stop - 1]
        return self._texts[taken], self._numbers[taken]

    def take_until(self, is_end: Callable[[str], bool]) -> tuple[list[str], list[int]]:
        """Some lines before the next that `is_end`, which stays; none if that comes first."""
        self._fill()
        places = range(self._next, len(self._texts))
        end = next((place for place in places if is_end(self._texts[place])), len(self._texts))
        return self.take(end - self._next) if end > self._next else ([], [])

    def error(self, message: str, line: int | None = None) -> InputError:
        line = self.number if line is None else line
        return InputError(f"{self.path}, line {line}: {message}" if line else f"{self.path}: {message}")

    def _fill(self) -> bool:
        while self._next == len(self._texts):
            block = self._stream.read(_BLOCK)
            if not block:
                return False
            rest = "" if block.endswith("\n") else self._stream.readline(limits.LINE_CHARACTERS)
            self._characters_read += len(block) + len(rest)
            if len(rest) == limits.LINE_CHARACTERS or self._characters_read > limits.FILE_CHARACTERS:
                raise self.error("the line or the file is too long to be an instance", self._lines_read + 1)
            if "\0" in block:
                raise self.error("this is not a text file", 0)
            # Ctrl-Z ends some old files; a stray byte-order mark starts each of two joined ones.
            text = (block + rest).replace("\x1a", " ").replace("\ufeff", " ")
            stripped = list(map(str.strip, text.removesuffix("\n").split("\n")))
            self._texts = list(filter(None, stripped))
            self._numbers = list(compress(count(self._lines_read + 1), stripped))
            self._next, self._lines_read = 0, self._lines_read + len(stripped)
        return True


@contextmanager
def open_lines(path: Path) -> Iterator[Lines]:
    try:
        with ExitStack() as stack:
            raw: Any = stack.enter_context(path.open("rb"))
            zipped = raw.peek(2)[:2] == b"\x1f\x8b"
            if zipped:
                raw = stack.enter_context(gzip.GzipFile(fileobj=raw))
            # Only numbers and keywords matter, so a legacy code page can spoil nothing but a comment.
            with io.TextIOWrapper(raw, _encoding(raw.peek(4)[:4]), errors="replace") as stream:
                yield Lines(path, stream)
                while zipped and raw.read(_BLOCK):
                    pass  # gzip checks its content only at the end
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{path}: the gzip data is cut off or damaged ({error})") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None


def read_text(path: Path) -> str:
    """A small file whose words matter, so that a legacy code page is an error."""
    try:
        with path.open("rb") as file:
            content = file.read(16 * _BLOCK + 1)
        if len(content) > 16 * _BLOCK:
            raise InputError(f"{path} is too large to be a file of settings")
        return content.decode(_encoding(content[:4])).replace("\r\n", "\n").replace("\r", "\n")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except UnicodeError as error:
        line = content[: getattr(error, "start", 0)].count(b"\n") + 1
        raise InputError(f"{path}, line {line}: this is not UTF-8; save the file as UTF-8") from None


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if len(head) == 4 and head.count(0) == 2:
        return "utf-16-be" if head[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def is_number(token: str) -> bool:
    return _NUMBER.fullmatch(token) is not None


def whole_numbers(text: str) -> list[int] | None:
    """The line's numbers, if all its words are whole numbers."""
    tokens = text.split()
    return [int(token) for token in tokens] if all(_WHOLE.fullmatch(token) for token in tokens) else None


def quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:40] + "…")


def table(lines: Lines, texts: list[str], numbers: list[int], columns: int, row: str) -> NDArray[Any]:
    """Lines of `columns` numbers each, as int64 if all are whole and else as float64."""
    parsed = _parsed(texts)
    if parsed is not None and parsed.shape[1] == columns:
        return parsed
    for text, number in zip(texts, numbers, strict=True):
        _require_numbers(lines, text, number, row)
        if len(text.split()) != columns:
            raise lines.error(f"expected {row}, but found {quoted(text)}", number)
    return np.array([text.split() for text in texts], dtype=np.float64)


def stream(
    lines: Lines, blocks: Iterable[tuple[list[str], list[int]]], most: int, what: str
) -> tuple[NDArray[Any], Callable[[int], int]]:
    """Numbers however they are wrapped, and the line of each. Reading stops soon after `most`."""
    parts: list[NDArray[Any]] = [np.empty(0, np.int64)]
    line_numbers: list[int] = []
    ends = [0]
    for texts, numbers in blocks:
        joined = " ".join(texts)
        parsed = _parsed([joined])
        if parsed is None:
            for text, number in zip(texts, numbers, strict=True):
                _require_numbers(lines, text, number, what)
            parsed = np.array(joined.split(), dtype=np.float64)
        parts.append(parsed.ravel())
        line_numbers += numbers
        ends += accumulate((len(text.split()) for text in texts), initial=ends.pop())
        if ends[-1] > most:
            break
    return np.concatenate(parts), lambda place: line_numbers[bisect_right(ends, place) - 1]


def _parsed(texts: list[str]) -> NDArray[Any] | None:
    for dtype in (np.int64, np.float64):
        try:
            with warnings.catch_warnings():
                # Older NumPy cuts 2.5 down to 2 with only a warning.
                warnings.simplefilter("error")
                parsed = np.loadtxt(texts, dtype=dtype, comments=None, ndmin=2)
        except (ValueError, OverflowError, Warning):
            continue
        return parsed if np.isfinite(parsed).all() else None
    return None


def _require_numbers(lines: Lines, text: str, number: int, what: str) -> None:
    for token in text.split():
        if not is_number(token):
            hint = " Write decimals with a point, and separate numbers with spaces." if "," in token else ""
            raise lines.error(
                f"expected {what}, but {quoted(token)} is not a number.{hint}".rstrip("."), number
            )
        if not math.isfinite(float(token)):
            raise lines.error(f"{quoted(token)} is not a finite number", number)


def first_repeat(keys: NDArray[Any]) -> tuple[int, int] | None:
    """The places of the earliest key that comes again: where it was first, and where it repeats."""
    order = np.argsort(keys, kind="stable")
    repeats = np.flatnonzero(keys[order][1:] == keys[order][:-1])
    if not len(repeats):
        return None
    earliest = repeats[np.argmin(order[repeats + 1])]
    return int(order[earliest]), int(order[earliest + 1])


def indices(
    lines: Lines, values: NDArray[Any], numbers: Any, size: int, what: str, first: int = 1
) -> NDArray[np.int64]:
    """Values that count from `first`, as indices from 0. `numbers` has each one's line."""
    last = first + size - 1
    wrong = np.flatnonzero((values < first) | (values > last) | (values != np.rint(values)))
    if len(wrong):
        value = values[wrong[0]]
        hint = " (this format counts from 1)" if value == 0 else ""
        raise lines.error(f"{what} {value:.15g} is not among {first} to {last}{hint}", int(numbers[wrong[0]]))
    return values.astype(np.int64) - first
