"""Instance files: which format one is in, and where a named one lies."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from lsils import checks
from lsils.folders import user_cache
from lsils.formats import orlib, text, tsplib
from lsils.formats.data import InstanceData
from lsils.formats.text import Lines

FORMATS = ("tsplib", "orlib")
_SUFFIXES = re.compile(r"(\.(tsp|txt))?(\.gz)?$", re.IGNORECASE)


def read(path: Path, index: int | None, format: str | None) -> InstanceData:
    if format is not None:
        checks.one_of("format", format, FORMATS)
    with text.open_lines(path) as lines:
        if lines.peek() is None:
            raise lines.error("the file is empty")
        if (format or _detect(lines)) == "orlib":
            return orlib.read(lines, index)
        if index not in (None, 1):
            raise lines.error(f"there is no instance {index}; a TSPLIB file holds one")
        return tsplib.read(lines)


def _detect(lines: Lines) -> str:
    first = lines.peek() or ""
    numbers = text.whole_numbers(first) or []
    if tsplib.looks_like(first):
        return "tsplib"
    if len(numbers) == 1:
        return "orlib"
    lines.next()
    if len(numbers) == 2 or numbers[2:] == [0]:
        raise lines.error(
            "'n m' and then lines 'i j v' has four meanings, and the file does not say which: "
            "OR-Library's or MQLib's QUBO, to maximise (give --format orlib); "
            "Biq Mac's QUBO, to minimise (give --format orlib --minimize); "
            "or a Max-Cut graph, which is not supported"
        )
    raise lines.error(f"{text.quoted(first)} starts no known format. Valid: {', '.join(FORMATS)}")


def split_index(instance: str) -> tuple[str, int | None]:
    """`PATH:K` as its two parts. A file whose name really ends that way wins."""
    match = re.fullmatch(r"(.+):(-?\d{1,9})", instance, re.DOTALL)
    return (match[1], int(match[2])) if match and not os.path.exists(instance) else (instance, None)


def stem(file_name: str) -> str:
    return _SUFFIXES.sub("", file_name, count=1) or file_name


def search_folders() -> list[Path]:
    chosen = os.environ.get("LSILS_INSTANCES", "").split(os.pathsep)
    return [*(Path(folder).expanduser() for folder in chosen if folder), user_cache() / "instances"]


def find(file_name: str) -> Iterator[Path]:
    """The files under the search folders with this name, whatever their letter case and usual endings."""
    wanted, visited = stem(file_name).lower(), set()
    for root in search_folders():
        for folder, subfolders, files in os.walk(root, followlinks=True):
            real = os.path.realpath(folder)
            subfolders[:] = [] if real in visited else sorted(subfolders)
            if real not in visited:
                yield from (Path(folder, name) for name in sorted(files) if stem(name).lower() == wanted)
            visited.add(real)
