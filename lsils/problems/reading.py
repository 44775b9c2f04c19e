"""From a path or a name to a problem."""

import difflib
import os
import re
from pathlib import Path

from lsils import checks
from lsils.errors import InputError
from lsils.formats import catalogue, generators, instances, limits
from lsils.formats.data import InstanceData, PointsData, QuboData
from lsils.problems.base import Problem
from lsils.problems.tsp.model import TSP
from lsils.problems.ubqp.model import UBQP


def read(instance: str | os.PathLike[str], *, format: str | None = None, sense: str | None = None) -> Problem:
    """Load a file, `PATH:K` for the K-th instance of an OR-Library file, or a catalogue name.

    `format` is detected unless given. `sense`, "max" or "min", overrides a QUBO format's own.
    """
    if not isinstance(instance, str | os.PathLike):
        raise InputError(
            f"an instance is a path or a name, not {type(instance).__name__}. "
            "For arrays, use UBQP(Q, sense=...), TSP.from_coordinates or TSP.from_distances"
        )
    return read_from(None, os.fspath(instance), format, sense)


def read_from(folder: Path | None, instance: str, format: str | None, sense: str | None) -> Problem:
    """As `read`, with relative paths starting at `folder` if there is one."""
    if sense is not None:
        checks.one_of("sense", sense, ("max", "min"))
    if format is not None:
        checks.one_of("format", format, instances.FORMATS)
    given = os.path.expanduser(instance)
    in_folder = os.path.join(folder or "", given)
    path, index = instances.split_index(in_folder)
    if os.path.exists(path) and not os.path.isdir(path):
        name = instances.stem(Path(path).name) + ("" if index is None else f".{index}")
        return problem_from(instances.read(Path(path), index, format), name, sense)
    if entry := catalogue.by_name(given):
        return _published(entry, sense)
    if match := re.fullmatch(r"uniform(\d{1,15})\.(\d{1,6})", given):
        size = checks.whole_number("the number of cities", int(match[1]), 1, limits.CITIES)
        return problem_from(generators.uniform_cities(size, int(match[2])), given, sense)
    if given and os.sep not in given and (found := next(instances.find(os.path.basename(path)), None)):
        return read_from(None, f"{found}" if index is None else f"{found}:{index}", format, sense)
    raise _not_found(given, in_folder)


def problem_from(data: InstanceData, name: str, sense: str | None) -> Problem:
    if isinstance(data, QuboData):
        return UBQP(data.matrix, sense=sense or data.sense, name=name)
    if sense == "max":
        raise InputError(f"{name} is a TSP, which is always minimised")
    if isinstance(data, PointsData):
        return TSP.from_coordinates(data.points, metric=data.metric, name=name)
    problem = TSP.from_distances(data.distances, name=name)
    problem.display = data.display
    return problem


def _published(entry: catalogue.Entry, sense: str | None) -> Problem:
    if entry.origin.startswith("palubeckis:"):
        density, seed = map(int, entry.origin.split(":")[1:])
        return problem_from(generators.palubeckis(entry.size, density, seed), entry.name, sense)
    file_name, _, index = entry.origin.partition(":")
    faults = []
    for path in instances.find(file_name):
        try:
            data = instances.read(path, int(index) if index else None, None)
        except InputError as error:
            faults.append(str(error))
            continue
        problem = problem_from(data, entry.name, None)
        if problem.checksum == entry.checksum:
            return problem if sense in (None, problem.sense) else problem_from(data, entry.name, sense)
        faults.append(
            f"{path} is not the published {entry.name}: its checksum differs. To use it, give its path"
        )
    raise InputError(
        faults[0]
        if faults
        else f"{entry.name} is in the file {file_name} of {entry.source}, which is not under {_folders()}. "
        "Put it there, gzipped or not, or set LSILS_INSTANCES to a folder that has it"
    )


def _not_found(given: str, path: str) -> InputError:
    if os.path.isdir(path):
        return InputError(f"{path} is a folder, not an instance file")
    if os.sep in given:
        return InputError(f"there is no file {path}")
    close = difflib.get_close_matches(given, [entry.name for entry in catalogue.entries()], n=3)
    hint = f" Did you mean {' or '.join(close)}?" if close else ""
    return InputError(f"{given!r} is no file here, no file under {_folders()}, and no catalogue name.{hint}")


def _folders() -> str:
    return " or ".join(map(str, instances.search_folders()))
